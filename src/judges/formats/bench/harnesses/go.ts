import { tryJson } from "../../../../base/disk/decode.ts";
import { anyCase, asText } from "../../../../base/disk/lenient.ts";
import { quote } from "../../../../base/text/words.ts";
import { anyOf, failed, type Harness, type Result, result, type Timings } from "../harness.ts";

const NAME = /^(Benchmark(?!\p{Ll})\S*)(?:\s+|$)(.*)/u;
const VALUES = /^\s*\d+((?:\s+(?:[-+]?[\d.]+(?:e[-+]?\d+)?|NaN|[-+]?Inf)\s+\S+)+)$/;
const CRASH = /^(panic|fatal error|signal): |^exit status \d/;
const BENCH_FLAG = /(\s--?(?:test\.)?bench[= ])('[^'/]*'|"[^"/]*"|[^\s'"/]+)(?=\s|$)/g;

const event = anyCase({ Output: asText });

/** `go test -json` wraps the same text, in pieces that need not be lines. */
function* unwrapped(lines: Iterable<string>): Generator<string> {
  let open = "";
  for (const line of lines) {
    const piece = line.startsWith('{"') ? event.parse(tryJson(line)).Output : `${line}\n`;
    const whole = (open + piece).split("\n");
    open = whole.pop() ?? "";
    yield* whole;
  }
}

const inPackage = (pkg: string, name: string): string => (pkg ? `${pkg}.${name}` : name);

/** The `-8` after a name is the number of processors, and is kept only where it tells two results apart. */
function namesOf(name: string, pkg: string, suffix = ""): string[] {
  const short = name.replace(/-\d+$/, "");
  return [short, name, inPackage(pkg, short), inPackage(pkg, name)].map((one) => one + suffix);
}

/** A benchmark, and its case as far as that is plain. Since 1.18, Go takes each side of a `|` as a filter of its own. */
function filterFor(name: string): string | undefined {
  const [, top, sub, after] = /(?:^|\.)(Benchmark[\p{L}\p{N}_]*)(?=[-/ ]|$)(?:\/([\w=,.:+]+)(.?))?/u.exec(name) ?? [];
  return top && `^${top}$${sub ? `/^${anyOf([sub])}${/^[/ ]?$/.test(after ?? "") ? "$" : ""}` : ""}`;
}

/** The processor time of one side's calls in a shared round: for each benchmark, and as a rule for all of them. */
const SHARED_NS = { least: 50e6, most: 200e6, all: 2000e6 };

/** A name that a filter matches exactly, so that no slower benchmark is called as often as it. */
const PLAIN_NAME = /^Benchmark\w*(\/[\w=,.:+-]+)*$/;

/**
 * Go finds its number of calls by trial, which takes each side another time, and so they would meet different noise.
 * With that number given they stay in step. `-exec` runs the test program, linked once, for each number.
 */
function inStep(run: string, timings: Timings): string | undefined {
  if (!/\bgo test\b.* -benchtime=100ms\b/.test(run) || /\s--?(exec|args|json)\b/.test(run)) return undefined;
  const each = Math.max(SHARED_NS.least, Math.min(SHARED_NS.most, SHARED_NS.all / timings.size));
  const filters = new Map<string, Set<string | undefined>>();
  const topOf = (name: string): string => name.replace(/[/ ].*/s, "");
  const inexact = new Set([...timings].flatMap(([name, ns]) => (PLAIN_NAME.test(name) && ns > 0 ? [] : topOf(name))));
  for (const [name, ns] of timings) {
    const [time, filter] = inexact.has(topOf(name))
      ? [`${Math.round((2 * each) / 1e6)}ms`, filterFor(name)]
      : [
          `${2 ** Math.max(0, Math.round(Math.log2(each / ns)))}x`,
          name.replace(/[^/]+/g, (level) => `^${anyOf([level])}$`),
        ];
    filters.set(time, (filters.get(time) ?? new Set()).add(filter));
  }
  if (filters.size === 0 || [...filters.values()].some((some) => some.has(undefined))) return undefined;
  const runs = [...filters].map(
    ([time, some]) => `"$0" "$@" -test.benchtime=${time} "-test.bench=${[...some].join("|")}"`,
  );
  return `${run} -exec ${quote(`sh -c '${runs.join(" && ")}'`)}`;
}

/** `go test -bench`: a line for each benchmark, with pairs of value and unit. What it logs may split that line. */
export const goBench: Harness = {
  name: "go test -bench",
  repeats: /-count\b/,
  *fromLines(lines) {
    const goals = new Map<string, Result["goal"]>();
    let [pkg, open, hasRow] = ["", "", false];
    // Those of the package that is running.
    let failures: string[] = [];
    const silent: string[] = [];
    for (const line of unwrapped(lines)) {
      pkg = /^pkg: (\S+)/.exec(line)?.[1] ?? pkg;
      const [, judged, better] = /^Unit (\S+) .*\bbetter=(higher|lower)/.exec(line) ?? [];
      if (judged) goals.set(judged, better as Result["goal"]);
      const [, name = open, rest = line] = NAME.exec(line) ?? [];
      const failure = /--- FAIL: (Benchmark\S*)/.exec(line)?.[1] ?? (name && CRASH.test(rest) ? name : undefined);
      if (failure && !failures.some((one) => one.startsWith(`${failure}/`))) {
        failures.push(failure);
        // One that fails in its trial run is named without the number of processors.
        yield failed(failure === name ? namesOf(name, pkg) : [failure, inPackage(pkg, failure)]);
      }
      const pairs = name && VALUES.exec(rest)?.[1];
      const [, ending, ended] = /^(ok|FAIL)\s+(\S+)/.exec(line) ?? [];
      open = pairs || failure || ended ? "" : name;
      for (const [, value, unit = ""] of (pairs || "").matchAll(/(\S+)\s+(\S+)/g)) {
        hasRow = true;
        if (value === "NaN" && unit === "ns/op") failures.push(name);
        yield result(namesOf(name, pkg, unit === "ns/op" ? "" : ` ${unit}`), value, unit, goals.get(unit));
      }
      // It did not build, a test failed, or something else ended it.
      if (ending === "FAIL" && ended && failures.length === 0) silent.push(ended);
      if (ended) failures = [];
    }
    if (hasRow) yield* silent.map((name) => failed(name));
  },
  shared: inStep,
  only(run, names) {
    if (!/\bgo test\b/.test(run) || run.match(BENCH_FLAG)?.length !== 1 || run.match(/bench[= ]/g)?.length !== 1)
      return undefined;
    const filters = names.map(filterFor);
    if (filters.includes(undefined)) return undefined;
    return run.replace(BENCH_FLAG, (_, flag) => flag + quote([...new Set(filters)].join("|")));
  },
};
