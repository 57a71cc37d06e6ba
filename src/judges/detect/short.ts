import { normalize } from "node:path";
import { SHORT_RUNS, SHORT_RUNS_ESM } from "../short-runs.ts";
import { asking, type Command, callIn, direct, once, type Request, type ShellStep, withVariable } from "./command.ts";
import { googleSources } from "./languages/cmake.ts";
import { importing, SCRIPTS } from "./languages/javascript.ts";
import { usesPytestBenchmark } from "./languages/python.ts";
import { cargoFlags } from "./languages/rust.ts";
import type { Source } from "./source.ts";

const PYTEST = "--benchmark-enable --benchmark-max-time=0.2 --benchmark-name=long --benchmark-columns=min,mean,max";

const CODSPEED = "--codspeed-warmup-time=0.05 --codspeed-max-time=0.2";

/** Rounds take the place of its twenty worker processes. */
const PYPERF = "--processes=1 --values=3 --warmups=1 --min-time=0.05";

function goBench(args: string): Request | undefined {
  if (!args.startsWith(" test ") || !/ -(test\.)?bench[= ]/.test(args) || args.includes(" -args ")) return undefined;
  const time = /-benchtime[= ]\d+(x|ms) /.test(args) ? "" : " -benchtime=100ms";
  const flags = `${/ -run[= ]/.test(args) ? "" : " -run='^$'"}${time}${/ -count[= ]/.test(args) ? " -count=1" : ""}`;
  return { flags: flags.trim(), variable: 'GOFLAGS="$(go env GOFLAGS) -run=^$ -benchtime=100ms"' };
}

/** Each is given the arguments that it has already, with a space at both ends. */
const HARNESSES: Record<string, (args: string) => Request | undefined> = {
  go: goBench,
  pytest: (args) =>
    args.includes("--codspeed")
      ? { flags: CODSPEED, variable: `PYTEST_ADDOPTS="$PYTEST_ADDOPTS ${CODSPEED}"` }
      : args.includes("--benchmark-")
        ? { flags: PYTEST, variable: `PYTEST_ADDOPTS="$PYTEST_ADDOPTS ${PYTEST}"` }
        : undefined,
  // Called from a coding agent, it would choose a reporter that prints no table.
  vitest: (args) => (args.startsWith(" bench ") ? { flags: `${once(args, "--run")}--reporter=default` } : undefined),
};

/** For a harness that the project's files show, and the command alone does not. */
async function requestOf(source: Source, step: ShellStep): Promise<Request | undefined> {
  const call = callIn(step, [...Object.keys(HARNESSES), "cargo", "pyperf"]);
  const args = ` ${[...(call?.args ?? step.words), ""].join(" ")}`;
  const module = / -m ([\w.]+) /.exec(args)?.[1]?.replaceAll(".", "/");
  const script =
    step.words.map((word) => normalize(word)).find((word) => word.endsWith(".py")) ?? (module && `${module}.py`);
  if (call?.program === "cargo") {
    const flags = /^( \+\S+)? bench /.test(args) && (await cargoFlags(source, args));
    return flags ? { flags } : undefined;
  }
  if (call?.program === "pytest" && !/--(benchmark-|codspeed)/.test(args))
    return (await usesPytestBenchmark(source)) ? HARNESSES.pytest?.("--benchmark-") : undefined;
  if (
    call?.program === "pyperf" ||
    (!call && script && /\bpyperf\.Runner\(|from pyperf import/.test(await source.text(script)))
  )
    return / (--fast|--rigorous|--processes|-p|--debug-single-value|command|--)[= ]/.test(args)
      ? undefined
      : { flags: PYPERF };
  return call && HARNESSES[call.program]?.(args);
}

export async function shortened(source: Source, command: Command): Promise<string> {
  if (command.bare) return command.run;
  for (const step of command.steps.toReversed()) {
    const request = await requestOf(source, step);
    if (!request) continue;
    // A harness that is run directly takes flags, and can later be told which benchmarks to run.
    const own = command.isPlain && step.joint === undefined && !callIn(step, ["vitest"]);
    const asked = own ? direct(step.words.join(" "), command.from) : command;
    return asking(asked, own ? { ...step, joint: "" } : step, request) ?? command.run;
  }
  for (const [harness, variable] of Object.entries({ tinybench: SHORT_RUNS_ESM, benchmark: SHORT_RUNS }))
    if ((await source.holding(importing(harness), ...SCRIPTS)).length > 0) return withVariable(command.run, variable);
  // Google Benchmark takes its defaults from variables, which any other program ignores.
  const usesGoogles = !command.run.includes("--benchmark_min_time") && (await googleSources(source)).length > 0;
  return usesGoogles ? withVariable(command.run, "BENCHMARK_MIN_TIME=0.1") : command.run;
}
