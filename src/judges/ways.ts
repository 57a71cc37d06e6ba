// A judge may have other commands to fall back on. Whichever gives the first result is then run on every side.

import type { Failure } from "./failure.ts";
import { isMeasurement } from "./formats/index.ts";
import type { Reading } from "./formats/reading.ts";
import type { Judge } from "./panel/panel.ts";

type Run = Reading | Failure;

/** One run of a command, and the program that it lacked, if that is why it failed. */
export interface Tried {
  run: Run;
  /** It exited with an error. */
  hasFailed?: boolean;
  missingTool?: string;
}

/** The judge with one of its commands. Its own is number 0. */
export function wayOf(judge: Judge, way = 0): Judge {
  const other = judge.otherwise?.[way - 1];
  if (!other) return judge;
  const { run, build, file, format = "exit" } = other;
  // A measurement needs a number, whichever command gives it.
  return {
    ...judge,
    run,
    build,
    file,
    format: isMeasurement(judge) && !isMeasurement({ format }) ? judge.format : format,
  };
}

/** Its command without the flags and variables that detection added. */
export const asWritten = (judge: Judge): string | undefined =>
  (judge.otherwise?.find(({ when, build }) => when === "no-result" && build === judge.build) ?? judge).run;

function nextWay(judge: Judge, way: number, { run, hasFailed, missingTool }: Tried): number | undefined {
  // Flags that were added can also make a command end well and report nothing.
  if (!hasFailed && !("failure" in run && run.malformed && judge.format !== "bench")) return undefined;
  const later = (judge.otherwise ?? []).map((one, n) => ({ ...one, way: n + 1 })).slice(way);
  if (!missingTool) return "failure" in run && later[0]?.when === "no-result" ? way + 1 : undefined;
  // Other flags bring no tool, but a build may.
  return later.find(({ when, build }) => when === "missing-tool" || build !== wayOf(judge, way).build)?.way;
}

/** `why` is what was wrong with the judge's own command. */
function marked(run: Run, judge: Judge, way: number, why: string): Run {
  if (way === 0 || "failure" in run) return run;
  const { run: command, build } = wayOf(judge, way);
  const steps = `\`${command}\`${build && build !== judge.build ? " after a build" : ""}`;
  return { ...run, way, note: [`ran ${steps}, because ${why}`, run.note].filter(Boolean).join("; it ") };
}

/** Without names, a failure cannot be shown to be the baseline's own, so a gate on new failures has no result. */
function unexcused(judge: Judge, way: number, tried: Tried): Tried {
  const { run, hasFailed } = tried;
  if (judge.required !== "no-new-failures" || !hasFailed || "failure" in run || run.tests) return tried;
  return { ...tried, run: { failure: `failed in \`${wayOf(judge, way).run}\`, naming no test`, cause: run.cause } };
}

/** The command that was settled on. */
interface Choice {
  way: number;
  why: string;
}

const choiceOf = (way: number): Choice => ({ way, why: "that is how the baseline was judged" });

/** The ways that the judges of one run of a panel take. */
export class Ways {
  private readonly choices = new Map<string, Promise<Choice | undefined>>();
  private readonly settled = new Set<string>();

  /** `stored` is the way of an earlier result that this one will be compared with. */
  async run(judge: Judge, attempt: (judge: Judge) => Promise<Tried>, stored?: number): Promise<Run> {
    if (!judge.otherwise?.length) return (await attempt(judge)).run;
    const tries = new Map<number, Tried>();
    const tried = async (way: number): Promise<Tried> => {
      if (!tries.has(way)) tries.set(way, unexcused(judge, way, await attempt(wayOf(judge, way))));
      return tries.get(way) as Tried;
    };
    const earlier =
      this.choices.get(judge.name) ?? Promise.resolve(stored === undefined ? undefined : choiceOf(stored));
    const isOpen = stored === undefined && !this.settled.has(judge.name);
    // Sides do not wait for each other to start: the judge's own command is nearly always the one.
    const started = isOpen ? tried(0) : undefined;
    const choosing = Promise.all([earlier, started]).then(([choice]) => choice ?? search(judge, tried));
    this.choices.set(
      judge.name,
      choosing.catch(() => earlier),
    );
    const choice = await choosing;
    if (!choice) return unsettled(judge, tries);
    this.settled.add(judge.name);
    return marked((await tried(choice.way)).run, judge, choice.way, choice.why);
  }
}

async function search(judge: Judge, tried: (way: number) => Promise<Tried>): Promise<Choice | undefined> {
  const first = await tried(0);
  const why = first.missingTool
    ? `\`${judge.run}\` needs ${first.missingTool}, which is not installed`
    : `\`${judge.run}\` failed${first.run.cause ? ` (${first.run.cause})` : ""}`;
  for (let way: number | undefined = 0; way !== undefined; ) {
    const one = await tried(way);
    if (!("failure" in one.run) && !one.missingTool) return { way, why };
    way = nextWay(judge, way, one);
  }
  return undefined;
}

/** No way worked. The project's own words say why better than a complaint about a flag that was added. */
function unsettled(judge: Judge, tries: Map<number, Tried>): Run {
  const { run, missingTool } = tries.get(0) as Tried;
  const plain = !missingTool && wayOf(judge, 1).build === judge.build ? tries.get(1)?.run : undefined;
  return { ...run, cause: plain?.cause ?? run.cause };
}
