import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Context, Environment } from "../base/context.ts";
import { MB } from "../base/disk/decode.ts";
import { discard } from "../base/disk/files.ts";
import { lastLines, tailOf } from "../base/disk/tail.ts";
import type { Seat } from "../base/process/sharing.ts";
import { runCommand } from "../base/process/shell.ts";
import { runWithUsage } from "../base/process/usage.ts";
import { nearest } from "../base/text/nearest.ts";
import { some } from "../base/text/words.ts";
import type { Git } from "../git/git.ts";
import type { Checkout } from "../workspace/checkout.ts";
import { buildFor } from "./build.ts";
import { forgetRuns, replayIn, withoutCaches } from "./caches.ts";
import { CAUSE_TAIL, causeIn, missingToolIn } from "./cause.ts";
import { expectExports } from "./exports.ts";
import type { Failure } from "./failure.ts";
import { isMeasurement } from "./formats/index.ts";
import { type Reading, Unreadable, Unrecognised } from "./formats/reading.ts";
import { ignoredCause } from "./ignored.ts";
import type { Judge } from "./panel/panel.ts";
import { nameMatcher } from "./panel/variant.ts";
import { promptFor, type Reviewed, retryNote } from "./prompt.ts";
import { clockFor } from "./python-clock.ts";
import { expectResult, OUTPUT_LIMIT } from "./read.ts";
import { probeVariable } from "./same/probe.ts";
import { shortRuns } from "./short-runs.ts";
import { asWritten, type Tried, type Ways } from "./ways.ts";

/** A log keeps the end of each stream. */
const LOG_TAIL = MB;
const NOT_FOUND = 127;

/** The order of a hash table changes a timing by some percent, and these runtimes draw one at every start. */
const HASH_SEEDS = ["PYTHONHASHSEED", "PERL_HASH_SEED"];

export type { Failure };

export const isFailure = (run: object): run is Failure => "failure" in run;

export interface RunOptions {
  log: string;
  /** What a model judge is told of the candidate. */
  subject(): Promise<Reviewed>;
  /** Set in a round. */
  seed?: number;
  /** In the main checkout. */
  git: Git;
  ways: Ways;
  /** The way that an earlier result took, which this one will be compared with. */
  way?: number;
  /** Set if it shares a core with the other sides. */
  seat?: Seat;
}

export const logOf = (logs: string, judge: Judge, position: number): string =>
  join(logs, `${position + 1}-${judge.name.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60)}.log`);

/** A round's runs share a seed, and none finds what an earlier one left in `TMPDIR`. */
function roundVariables({ temporary, env }: Checkout, seed: number): Environment {
  const folder = join(temporary, "tmp");
  discard(folder);
  mkdirSync(folder);
  const hashSeeds = HASH_SEEDS.map((name) => [name, env[name] ?? String(seed)]);
  return { BC_SEED: String(seed), TMPDIR: folder, ...Object.fromEntries(hashSeeds) };
}

function withOnly(reading: Reading, { only }: Judge): Reading | Failure {
  if (!only) return reading;
  const { measurements: all = [] } = reading;
  const matches = nameMatcher(only);
  const measurements = all.filter(({ name, short = name }) => matches(name) || matches(short));
  if (measurements.length > 0) return { ...reading, measurements };
  const close = nearest(
    only.replaceAll("*", ""),
    all.map(({ name }) => name),
    5,
  );
  const failure = `has no measurement whose whole name matches "${only}"; the nearest: ${some(close)}`;
  return { failure, malformed: true };
}

async function runOnce(
  context: Context,
  checkout: Checkout,
  judge: Judge,
  { log, seed, seat, git, keepsLog }: RunOptions & { keepsLog?: boolean },
  prompt?: string,
): Promise<Tried> {
  const script = judge.run ?? context.settings.judgeCommand ?? "";
  const [stdin, stdout, stderr] = ["in", "out", "err"].map((name) => join(checkout.temporary, name)) as [
    string,
    string,
    string,
  ];
  for (const folder of [checkout.temporary, dirname(log)]) mkdirSync(folder, { recursive: true });
  for (const path of [stdin, stdout, stderr]) writeFileSync(path, path === stdin ? (prompt ?? "") : "");
  const read = await expectResult(checkout, judge);
  const exact = expectExports(script, checkout.temporary);
  const env = {
    ...checkout.env,
    ...exact.env,
    ...withoutCaches(checkout),
    ...probeVariable(checkout.folder, judge),
    BC_JUDGE: judge.name,
    BC_JUDGE_MODEL: judge.model,
    BC_JUDGE_EFFORT: judge.effort,
    // Some harnesses cut their table to the width of a terminal, or to 80 columns.
    ...(judge.format === "bench" && { COLUMNS: "250" }),
    ...shortRuns(script, checkout.temporary),
    ...clockFor(script, checkout.temporary),
    ...(seed !== undefined && roundVariables(checkout, seed)),
  };
  forgetRuns(checkout, script);
  const limits = { timeoutMs: judge.timeout, outputLimit: OUTPUT_LIMIT, signal: context.signal };
  const command = { script, cwd: checkout.folder, env, stdin, stdout, stderr, ...limits };
  const { code, ms, stopped, usage } =
    seed !== undefined && isMeasurement(judge)
      ? await runWithUsage(command, join(checkout.temporary, "times"), seat)
      : { ...(await runCommand(command)), usage: undefined };
  (keepsLog ? appendFileSync : writeFileSync)(log, `$ ${script}\n${tailOf(stdout, LOG_TAIL)}`);
  appendFileSync(log, `${tailOf(stderr, LOG_TAIL)}\n[exit ${code} after ${Math.round(ms)} ms]\n`);

  if (stopped === "timeout") return { run: { failure: `timed out after ${judge.timeout / 1000} s`, timedOut: true } };
  if (stopped === "output") return { run: { failure: "printed more than the output limit of 64 MB", hopeless: true } };
  const ends = [stderr, stdout].map((path) => tailOf(path, CAUSE_TAIL));
  const hasFailed = code !== 0;
  const ignored = hasFailed ? await ignoredCause(git, checkout, script, ends.join("\n")) : undefined;
  const cause = hasFailed ? (ignored ?? causeIn(...ends)) : undefined;
  const missingTool = hasFailed ? missingToolIn(...ends) : undefined;
  if (code === NOT_FOUND) {
    const failure = `could not run, command not found (${ignored ?? (lastLines(stderr, 1) || script)})`;
    const run = { failure, cause, notFound: true, hopeless: true };
    return { run, hasFailed, missingTool: missingTool ?? "a program" };
  }
  const replayed = replayIn(...[stdout, stderr].map((path) => tailOf(path, LOG_TAIL)));
  if (!hasFailed) exact.addTo(stdout);
  let reading: Reading;
  try {
    reading = { ...(await read({ stdout, stderr, code, ms: (seat && usage?.cpuMs) || ms })), usage, ms };
  } catch (error) {
    // A parser that chokes on a judge's output fails that judge, not the audit.
    const failure = error instanceof Unreadable ? error.message : `gave output that could not be read (${error})`;
    if (error instanceof Unrecognised && !replayed)
      return { run: { failure, malformed: true, unread: asWritten(judge) } };
    return {
      run: { failure, cause: cause ?? replayed ?? causeIn(...ends), malformed: code === 0 },
      hasFailed,
      missingTool,
    };
  }
  // Where tests ran and failed, a missing program is their finding.
  return { run: { ...reading, cause, replayed }, hasFailed, missingTool: reading.tests ? undefined : missingTool };
}

async function runCommands(context: Context, checkout: Checkout, judge: Judge, options: RunOptions) {
  let runs = 0;
  const attempt = async (way: Judge): Promise<Tried> =>
    (await buildFor(context, checkout, way, options.log)) ??
    runOnce(context, checkout, way, { ...options, keepsLog: runs++ > 0 });
  const run = await options.ways.run(judge, attempt, options.way);
  return isFailure(run) ? run : withOnly(run, judge);
}

/** Runs a judge once. A model's malformed answer gets one retry. */
export async function runJudge(
  context: Context,
  checkout: Checkout,
  judge: Judge,
  options: RunOptions,
): Promise<Reading | Failure> {
  if (judge.run) return runCommands(context, checkout, judge, options);
  const prompt = promptFor(judge, await options.subject());
  const { run: first } = await runOnce(context, checkout, judge, options, prompt);
  return isFailure(first) && first.malformed
    ? (await runOnce(context, checkout, judge, options, prompt + retryNote(first.failure))).run
    : first;
}
