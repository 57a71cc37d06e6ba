// Linux's perf, for native code. Its own search for source lines is slow, so each address is looked up once with addr2line.
import { dirname, join } from "node:path";
import { isInside } from "../../base/disk/files.ts";
import { capture } from "../../base/process/capture.ts";
import { quote } from "../../base/text/words.ts";
import { type Frame, moveToDeclaration, type Profiler, type Site } from "./profiler.ts";

/** A software clock works in virtual machines, and copies of the stack work without frame pointers. */
const RECORD = "perf record -q -N -e cpu-clock:u -F 299 --call-graph dwarf,16384".split(" ");

const CALL = /^\s+[0-9a-f]+ (.+?)(?:\+0x([0-9a-f]+))? \((.*)\)$/;

/** A C++ function's name has these in the symbol table, but not always in the debug information. */
const PARAMETERS = /(?<!operator)\((?:[^()]|\([^()]*\))*\)( const)?( \[clone [^\]]*\])*$/;

interface Call {
  symbol: string;
  offset: number;
  program: string;
}

const dataOf = ({ output }: Site): string => join(output, "perf.data");

const outputOf = async ({ folder, env }: Site, words: string[], input?: string): Promise<string> =>
  (await capture(words, folder, env, { input })).stdout;

const keyOf = ({ program, symbol, offset }: Call): string => `${program} ${symbol} ${offset}`;

/** The functions at each of a program's calls, with those that were inlined there. The innermost comes first. */
async function framesAt(site: Site, program: string, calls: Call[]): Promise<[string, Frame[]][]> {
  const symbols = (await outputOf(site, ["nm", "--defined-only", program])).matchAll(/^([0-9a-f]+) \w (.+)$/gm);
  const starts = new Map([...symbols].map(([, address = "", name]) => [name, Number.parseInt(address, 16)]));
  const known = calls.filter(({ symbol }) => starts.has(symbol)).flatMap((call) => [call, { ...call, offset: 0 }]);
  const input = known.map(({ symbol, offset }) => `${((starts.get(symbol) ?? 0) + offset).toString(16)}\n`).join("");
  const answers = (await outputOf(site, ["addr2line", "-afiC", "-e", program], input))
    .split(/^0x[0-9a-f]+\n/m)
    .slice(1);
  // An inlined function has no address of its own, and is found from the first of its lines that was seen.
  const functions = new Map<string, Frame>();
  const found = answers.map((answer, n): [string, Frame[]] => {
    const call = known[n] as Call;
    const frames = [...answer.matchAll(/^(.*)\n(.*):([\d?]+).*$/gm)].map(([, given = "", source = "", at]) => {
      const name = (given === "??" ? call.symbol : given).replace(/::h[0-9a-f]{16}$/, "");
      const line = Number(at) || null;
      const frame = functions.get(`${name} ${source}`) ?? {
        name: name.replace(PARAMETERS, ""),
        file: line ? source : program,
        line,
      };
      functions.set(`${name} ${source}`, frame);
      if (line) Object.assign(frame, { file: source, line: Math.min(frame.line ?? line, line) });
      return frame;
    });
    return [keyOf(call), frames];
  });
  functions.forEach(moveToDeclaration);
  return found;
}

export const perf: Profiler = {
  name: "perf",
  sources: /\.(c|cc|cpp|cxx|h|hpp|rs|go|zig|swift|f90|nim|d)$/,
  variables: () =>
    Object.fromEntries(
      ["RELEASE", "BENCH"].flatMap((profile) => [
        [`CARGO_PROFILE_${profile}_DEBUG`, "true"],
        [`CARGO_PROFILE_${profile}_STRIP`, "none"],
      ]),
    ),
  wrap: (run, site) => [...RECORD, "-o", dataOf(site), "--", "sh", "-c", run].map(quote).join(" "),
  async whyNot(site) {
    const tried = await capture([...RECORD, "-o", dataOf(site), "--", "true"], site.folder, site.env);
    if (tried.error || tried.code === 127)
      return "Native code needs Linux's perf. Install it:  apt install linux-perf  (on Ubuntu, linux-tools-generic)";
    if (tried.code !== 0)
      return `perf cannot record here: ${tried.stderr.split("\n").slice(0, 2).join(" ")}\nIt needs kernel.perf_event_paranoid at 2 or less, and in a container the capability PERFMON.`;
    const { code } = await capture(["addr2line", "--version"], site.folder, site.env);
    return code === 0 ? undefined : "Source lines need addr2line. Install it:  apt install binutils";
  },
  async read(site) {
    const script = [
      "perf",
      "script",
      "-i",
      dataOf(site),
      "--no-inline",
      "--no-demangle",
      "-F",
      "period,ip,sym,symoff,dso",
    ];
    const calls = new Map<string, Call>();
    const samples = (await outputOf(site, script)).split("\n\n").map((sample) => {
      const keys = sample.split("\n").flatMap((line) => {
        const [, symbol, offset = "0", program = ""] = CALL.exec(line) ?? [];
        const call = symbol && { symbol, offset: Number.parseInt(offset, 16), program };
        if (call) calls.set(keyOf(call), call);
        return call ? keyOf(call) : [];
      });
      return { keys, ms: (Number.parseInt(sample, 10) || 0) / 1e6 };
    });
    const frames = new Map(
      [...calls].map(([key, { symbol }]): [string, Frame[]] => [key, [{ name: symbol, file: "", line: null }]]),
    );
    // A command may also build in its temporary folder.
    const ours = [site.folder, dirname(site.env.TMPDIR ?? site.output), site.env.CARGO_TARGET_DIR ?? site.folder];
    for (const program of new Set([...calls.values()].map((call) => call.program))) {
      if (!program.startsWith("/") || !ours.some((folder) => isInside(folder, program))) continue;
      const own = [...calls.values()].filter((call) => call.program === program);
      for (const [key, found] of await framesAt(site, program, own)) frames.set(key, found);
    }
    return samples.map(({ keys, ms }) => ({ frames: keys.flatMap((key) => frames.get(key) ?? []).reverse(), ms }));
  },
};
