// One candidate's benchmarks under the profilers, in a scratch checkout.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { discard, realPath } from "../../base/disk/files.ts";
import { BcError, throwIfInterrupted } from "../../base/errors.ts";
import type { Candidate } from "../../engine/candidates.ts";
import type { PinnedPanel } from "../../engine/panels.ts";
import type { Project } from "../../engine/project.ts";
import { listTree } from "../../git/trees.ts";
import { narrowed } from "../../judges/formats/bench/index.ts";
import type { Reading } from "../../judges/formats/reading.ts";
import type { Judge } from "../../judges/panel/panel.ts";
import { PROFILERS, type Profiler, type Site } from "../../judges/profilers/index.ts";
import { isFailure } from "../../judges/run.ts";
import { Judging, type Side, sideOf } from "../audit/index.ts";
import { msIn, type OwnStack, ownStacks } from "./stacks.ts";

export interface Recording {
  stacks: OwnStack[];
  profilers: string[];
  /** Each judge's last run, and how long that took. */
  runs: { reading: Reading; ms: number }[];
}

/** One judge's. `obstacle` is why a profiler that was wanted could not work. */
type Recorded = Recording & { obstacle?: string };

interface Job {
  judging: Judging;
  side: Side;
  files: string[];
  profilers: Profiler[];
}

/** With less of a command's processor time than this in the project's scripts, the work may be in native code. */
const ENOUGH_SEEN = 0.1;

const SEED = 1;

const TOO_SHORT =
  "The benchmark has to run the project's code for a tenth of a second or more, in Node, Python, go test or a native program with symbols. `go run` leaves none: build the program, and run that.";

async function runOnce({ judging, side }: Job, judge: Judge): Promise<Recording["runs"][number]> {
  const { panel, project } = judging;
  const started = performance.now();
  let reading = await judging.run(side, judge, SEED);
  const ms = performance.now() - started;
  // A written panel may count on what its earlier judges build.
  if (isFailure(reading) && !reading.timedOut && panel.files.length > 0 && judging.ranIn(side).size === 1) {
    await judging.catchUp(side, judge);
    reading = await judging.run(side, judge, SEED);
  }
  throwIfInterrupted(project.signal);
  if (!isFailure(reading)) return { reading, ms };
  const message = `On ${side.name}, ${judge.name} ${reading.failure}.${reading.cause ? `\n  ${reading.cause}` : ""}`;
  throw new BcError("not-measured", message, `See its log:  ${judging.logOf(side, judge)}`);
}

/** The judge with a command for only the benchmarks that `--only` picks. */
async function picked(job: Job, judge: Judge): Promise<Judge> {
  const { judging, side } = job;
  if (!judge.only) return judge;
  const listed = (await judging.suites.wanted([side], judge))?.get(side)?.names;
  if (listed?.length) return { ...judge, run: judging.suites.commandFor(side, judge, listed) };
  const { harness = "", measurements = [] } = (await runOnce(job, judge)).reading;
  const run = narrowed(
    judge.run ?? "",
    harness,
    measurements.map(({ name }) => name),
  );
  if (!run)
    judging.project.report.warn(`${judge.name} cannot be told to run only "${judge.only}", so all of it is profiled.`);
  return { ...judge, run: run ?? judge.run };
}

async function recordJudge(job: Job, whole: Judge): Promise<Recorded> {
  const { judging, side, files, profilers } = job;
  const { report, signal } = judging.project;
  const checkout = await judging.checkout(side);
  const { folder, env } = checkout;
  await judging.build(side, whole);
  const judge = await picked(job, whole);
  const siteOf = ({ name }: Profiler): Site => ({ folder, env, signal, output: join(checkout.temporary, name) });
  const read = async (profiler: Profiler) => {
    return { name: profiler.name, stacks: ownStacks(await profiler.read(siteOf(profiler)), realPath(folder), files) };
  };
  for (const profiler of profilers) {
    discard(siteOf(profiler).output);
    mkdirSync(siteOf(profiler).output, { recursive: true });
    checkout.env = { ...checkout.env, ...profiler.variables(siteOf(profiler)) };
  }
  try {
    report.progress(side.name, `profiling ${judge.name}`);
    let run = await runOnce(job, judge);
    let seen = await Promise.all(profilers.filter(({ wrap }) => !wrap).map(read));
    let obstacle: string | undefined;
    for (const profiler of profilers) {
      const ms = msIn(seen.flatMap(({ stacks }) => stacks));
      if (!profiler.wrap || ms > ENOUGH_SEEN * (run.reading.usage?.cpuMs ?? run.ms)) continue;
      obstacle = await profiler.whyNot?.(siteOf(profiler));
      if (obstacle) continue;
      const again = await runOnce(job, { ...judge, run: profiler.wrap(judge.run ?? "", siteOf(profiler)) });
      const native = await read(profiler);
      if (msIn(native.stacks) > ms) [seen, run] = [[native], again];
    }
    seen = seen.filter(({ stacks }) => stacks.length > 0);
    return {
      stacks: seen.flatMap(({ stacks }) => stacks),
      profilers: seen.map(({ name }) => name),
      runs: [run],
      obstacle,
    };
  } finally {
    checkout.env = env;
    report.progress(side.name, null);
  }
}

/** Throws if nothing of the project's code was seen. */
export async function record(
  project: Project,
  panel: PinnedPanel,
  judges: Judge[],
  candidate: Candidate,
): Promise<Recording> {
  const side = await sideOf(project, panel, candidate);
  const files = (await listTree(project.git, side.commit)).map(({ path }) => path);
  const profilers = PROFILERS.filter(({ sources }) => files.some((file) => sources.test(file)));
  if (profilers.length === 0) {
    const hint = "There are profilers for JavaScript, TypeScript, Python, Go and native code.";
    throw new BcError("no-profiler", "There is no profiler for this project's languages. Nothing was run.", hint);
  }
  const judging = new Judging(project, panel, { keepsCheckout: false });
  const all: Recorded[] = [];
  const failures: BcError[] = [];
  try {
    await judging.checkout(side);
    for (const judge of judges) {
      try {
        all.push(await judging.alone(() => recordJudge({ judging, side, files, profilers }, judge)));
      } catch (error) {
        if (!(error instanceof BcError) || error.code !== "not-measured") throw error;
        failures.push(error);
      }
    }
  } finally {
    await judging.end();
  }
  const stacks = all.flatMap((one) => one.stacks);
  const obstacle = all.find((one) => one.obstacle)?.obstacle;
  if (stacks.length === 0) {
    const message = `No profiler saw the code of ${candidate.name} run.`;
    throw failures[0] ?? new BcError(obstacle ? "no-profiler" : "no-samples", message, obstacle ?? TOO_SHORT);
  }
  for (const { message } of failures) project.report.warn(message);
  if (obstacle) project.report.warn(`Most of the time was spent where no profiler saw it. ${obstacle}`);
  return {
    stacks,
    profilers: [...new Set(all.flatMap((one) => one.profilers))],
    runs: all.flatMap(({ runs }) => runs),
  };
}
