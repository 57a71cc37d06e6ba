// Adding a round's runs to the sides' results.
import type { Judge } from "../../judges/panel/panel.ts";
import type { AgentResult } from "../../ledger/schemas/audit.ts";
import { type Audited, hasResult } from "../audited.ts";
import { failedResult, setResult, withRun } from "../results.ts";
import { withSharedRun } from "../usage.ts";
import type { Round } from "./plan.ts";
import type { Run } from "./runner.ts";
import { charge, resultOf, type Sampling } from "./sampling.ts";

/** A round that has been run. */
export interface Pass<S extends Audited> extends Round<S> {
  seed: number;
  runs: Map<S, Run>;
  /** What it took, with its retries. */
  ms: number;
}

interface Circumstances<S extends Audited> {
  /** The first runs in these checkouts, which came just before. */
  warmUp?: Pass<S>;
  /** It was meant as the warm-up, and so was not in random order. */
  isCold?: boolean;
  /** The command failed on every side when it was run again. */
  isLast?: boolean;
}

const ONLY_ONCE = "fails when it runs again in one checkout, so it has one sample";

/** What a side is told to run: of a batch, those that it has. */
export const onlyFor = (side: Audited, judge: Judge, { only, isBatch }: Round<Audited>): string[] | undefined =>
  isBatch ? only?.filter((name) => resultOf(side, judge).listed?.includes(name) ?? true) : only;

const withFailure = (judge: Judge, log: string, failure: Run["failure"]): AgentResult => ({
  ...failedResult(judge, log, failure?.failure ?? "failed", failure?.cause),
  unread: failure?.unread,
});

/** After a batch. A crash in it costs those benchmarks, and the rest of the suite goes on. */
function afterBatch(result: AgentResult, judge: Judge, batch: string[], { failure, ms, log }: Run): AgentResult {
  const not_run = result.not_run?.filter((name) => !batch.includes(name));
  if (!failure) return { ...result, not_run, each_ms: Math.max(1, Math.round(ms / batch.length)) };
  // If its first two batches both fail, it is not their benchmarks that are broken.
  return hasResult(result) || (not_run?.length && !result.broken)
    ? { ...result, not_run, broken: [...(result.broken ?? []), ...batch], cause: failure.cause }
    : withFailure(judge, log, failure);
}

/** False if the budget ended during the round, which is then not counted. */
export function record<S extends Audited>(
  sampling: Sampling<S>,
  pass: Pass<S>,
  { warmUp, isCold, isLast }: Circumstances<S> = {},
): boolean {
  const { judge } = sampling;
  const { seed, runs, isBatch } = pass;
  const failures = [...runs.values()].flatMap(({ failure }) => failure ?? []);
  const isWhole = !failures.some(({ outOfBudget }) => outOfBudget);
  const hasWorked = failures.length < runs.size || pass.sides.some((side) => resultOf(side, judge).each_ms);
  // A first batch may hold only a benchmark that skips itself.
  const mayTryAnother = pass.sides.some((side) => {
    const { broken, not_run = [] } = resultOf(side, judge);
    return !broken && not_run.length > (pass.only?.length ?? 0);
  });
  // Narrowing may be what broke the command, so that is given up and the round is not counted.
  const isNarrowingBroken =
    pass.only !== undefined && failures.length > 0 && !(isBatch && (hasWorked || mayTryAnother));
  for (const [side, run] of isWhole ? runs : []) {
    const { reading, failure, log, ms } = run;
    // Another of the judge's ways is not narrowed.
    const only = reading?.way ? undefined : onlyFor(side, judge, pass);
    let result: AgentResult = { ...resultOf(side, judge), log };
    if (isNarrowingBroken)
      result = { ...result, runs_whole: true, not_run: undefined, broken: isBatch ? undefined : result.broken };
    else if (reading) {
      const taken = { seed, ms, isCold, only, lent: result.borrowed?.lent, first: warmUp?.runs.get(side)?.reading };
      result = withRun(result, judge, isLast ? { ...reading, note: ONLY_ONCE } : reading, taken);
      if (isLast) result.runs_once = true;
      if (reading.way) result.runs_whole = true;
      if (!only) result.not_run = undefined;
    } else if (!isBatch) result = withFailure(judge, log, failure);
    side.isNew = true;
    setResult(side, isBatch && only && !isNarrowingBroken ? afterBatch(result, judge, only, run) : result);
  }
  charge(sampling, [...runs.keys()], pass.ms);
  return isWhole;
}

/** A failure beside another side says nothing of a candidate: they may have met on a port or a lock. They go on in turns. */
export function recordShared(sampling: Sampling, sides: Audited[], runs: Run[], seed: number): void {
  const results = sides.map((side) => resultOf(side, sampling.judge));
  const added = runs.map(({ reading }, n) => {
    const before = results[n] as AgentResult;
    const isWhole = reading?.broken?.every((name) => before.broken?.includes(name)) ?? true;
    const result = reading && isWhole ? withSharedRun(before, reading, seed) : undefined;
    return result?.measurements?.some(({ shared }) => shared?.seeds.includes(seed)) ? result : undefined;
  });
  sides.forEach((side, n) => {
    side.isNew = true;
    setResult(side, (!added.includes(undefined) && added[n]) || { ...(results[n] as AgentResult), runs_alone: true });
  });
  charge(sampling, sides, Math.max(...runs.map(({ ms }) => ms)));
}
