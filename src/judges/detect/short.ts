import { SHORT_RUNS } from "../short-runs.ts";
import { asking, type Command, callIn, direct, type Request, withVariable } from "./command.ts";
import { importing, SCRIPTS } from "./languages/javascript.ts";
import type { Source } from "./source.ts";

const PYTEST = "--benchmark-enable --benchmark-max-time=0.2 --benchmark-name=long --benchmark-columns=min,median,max";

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
    args.includes("--benchmark-")
      ? { flags: PYTEST, variable: `PYTEST_ADDOPTS="$PYTEST_ADDOPTS ${PYTEST}"` }
      : undefined,
  // Called from a coding agent, it would choose a reporter that prints no table.
  vitest: (args) => (args.startsWith(" bench ") ? { flags: "--run --reporter=default" } : undefined),
};

export async function shortened(source: Source, command: Command): Promise<string> {
  for (const step of command.steps.toReversed()) {
    const call = callIn(step, Object.keys(HARNESSES));
    const request = call && HARNESSES[call.program]?.(` ${[...call.args, ""].join(" ")}`);
    if (!request) continue;
    // A harness that is run directly takes flags, and can later be told which benchmarks to run.
    const own = command.isPlain && step.joint === undefined && call.program !== "vitest";
    const asked = own ? direct(step.words.join(" "), command.from) : command;
    return asking(asked, own ? { ...step, joint: "" } : step, request) ?? command.run;
  }
  const usesBenchmarkJs = (await source.holding(importing("benchmark"), ...SCRIPTS)).length > 0;
  return usesBenchmarkJs ? withVariable(command.run, SHORT_RUNS) : command.run;
}
