// A trial's rounds of one judge, beside the original.
import { randomInt } from "node:crypto";
import { shuffle } from "simple-statistics";
import type { Judge } from "../../judges/panel/panel.ts";
import { isFailure } from "../../judges/run.ts";
import type { AgentResult } from "../../ledger/schemas/audit.ts";
import { hasResult } from "../../verdict/audited.ts";
import { emptyResult, withRun } from "../../verdict/results.ts";
import { BUDGET_MS, type Judging, type Side } from "../audit/index.ts";
import type { Gain } from "./search/gains.ts";
import { look, type Share } from "./search/look.ts";
import type { Outcome } from "./search/reduce.ts";

/** A side, and what holds its checkout. */
export interface Runner {
  judging: Judging;
  side: Side;
}

/** One run as a result of its own. A crash is tried once more, and then gives an empty one. */
export async function runOnce({ judging, side }: Runner, judge: Judge, seed?: number): Promise<AgentResult> {
  judging.project.report.progress(side.name, judge.name);
  let run = await judging.run(side, judge, seed);
  if (isFailure(run) && !run.hopeless && !run.timedOut && judge.retries > 0) run = await judging.run(side, judge, seed);
  const empty = emptyResult(judge, "");
  return isFailure(run) ? empty : withRun(empty, judge, run, seed ?? 0);
}

/** Looks at a judge's gains. One that has none is a gate, and runs once. */
export function measure(
  trial: Runner,
  original: Runner,
  judge: Judge,
  gains: Gain[],
  { care, pace }: { care: number; pace?(): void },
): Promise<Outcome & { shares: Share[] }> {
  const newSeed = (): number => randomInt(1, 2 ** 31);
  // Without bounds, a score is relative to a reference that only a recorded audit has.
  const fails = (result: AgentResult): boolean =>
    !hasResult(result) || (result.required === true && judge.best !== undefined && result.passed === false);
  const failed = { gate: judge.name, shares: [] };

  return trial.judging.alone(async () => {
    const isNoisy = gains.some((gain) => gain.isNoisy);
    for (let runs = gains.length === 0 ? 1 : isNoisy ? judge.warmup : 0; runs > 0; runs--) {
      const result = await runOnce(trial, judge, newSeed());
      if (gains.length === 0 ? fails(result) : !hasResult(result)) return failed;
    }
    const deadline = performance.now() + (judge.budget ?? BUDGET_MS);
    const own: AgentResult[] = [];
    const shares = await look(gains, care, async (open) => {
      if (own.length > 0 && performance.now() > deadline) return undefined;
      pace?.();
      const seed = newSeed();
      const results = new Map<Runner, AgentResult>();
      for (const runner of open.some((gain) => gain.isNoisy) ? shuffle([trial, original]) : [trial])
        results.set(runner, await runOnce(runner, judge, seed));
      own.push(results.get(trial) as AgentResult);
      return { trial: own.at(-1) as AgentResult, beside: results.get(original) };
    });
    if (!own.every(hasResult)) return failed;
    const gate = own.length > 0 && own.every(fails) ? judge.name : undefined;
    return { gate, gain: shares.find(({ isLost }) => isLost)?.gain, shares };
  });
}
