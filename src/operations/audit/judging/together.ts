// A panel's judges on several candidates, until the verdict on them is settled.

import { isMeasurement } from "../../../judges/formats/index.ts";
import type { Judge } from "../../../judges/panel/panel.ts";
import { agentIn } from "../../../verdict/audited.ts";
import { baselineFor, type Decision, decide } from "../../../verdict/decide.ts";
import { failedGates } from "../../../verdict/gates.ts";
import { setResult, skippedResult } from "../../../verdict/results.ts";
import { type Runner, type Sampling, type Settling, sample, settle } from "../../../verdict/schedule/index.ts";
import { compareTimed } from "../same/timed.ts";
import { borrowForLoss, resumeLoans } from "./borrow.ts";
import { askAgain, runChecks } from "./checks.ts";
import type { Judging } from "./judging.ts";
import { beginMeasuring, loneRef } from "./measure.ts";
import { open } from "./opening.ts";
import { gatesAndBefore, hasRounds, stagesOf } from "./order.ts";
import { runnerFor } from "./runner.ts";
import type { Side } from "./side.ts";

export interface Hooks {
  /** Called once the gates have run. */
  afterGates?(sides: Side[]): Promise<void>;
  /** Called whenever there are new results. */
  watch?(sides: Side[]): void;
  /** Ends the rounds sooner than the verdict would. */
  isDone?(decision: Decision): boolean;
  /** The only measurements of a judge that are wanted. */
  only?(judge: Judge): string[] | undefined;
  /** Gives a leader the further runs that it has to pass. */
  confirm?: Settling<Side>["confirm"];
}

/** Finds the results that the sides lack. With `compares`, it goes on until the verdict is settled or the budget spent. */
export async function judgeTogether(
  judging: Judging,
  all: Side[],
  given: Judge[],
  compares: boolean,
  hooks: Hooks = {},
): Promise<void> {
  const { options, project, unready } = judging;
  const sides = (): Side[] => all.filter((side) => !unready.has(side));
  const failed = (side: Side): string[] =>
    side.candidate.role === "fork" || side.start ? failedGates(side.audit, side.start?.audit) : [];
  const ref = compares ? loneRef(all) : undefined;
  // A written panel may count on its order.
  const judges = ref && judging.panel.files.length === 0 ? await judging.suites.inOrderFor(ref, given) : given;
  // A ref that fails a gate cannot win, but whoever asked about it alone, or has no better baseline, still wants its measurements.
  const isExcused = (side: Side): boolean =>
    side.candidate.role === "ref" &&
    failed(side).length > 0 &&
    (side === ref ||
      failed(side).every((gate) => {
        const before = side.start && agentIn(side.start.audit, gate);
        return before?.passed === false && !before.raw?.tests;
      }));
  const isOut = (side: Side): boolean => failed(side).length > 0 && !isExcused(side);
  const seen = (): void => hooks.watch?.(sides());
  const runner: Runner<Side> = { ...runnerFor(judging), list: (...asked) => judging.suites.wanted(...asked), seen };
  const samplings: Sampling<Side>[] = [];
  const runStages = async (some: Judge[]): Promise<void> => {
    for (const stage of stagesOf(some)) {
      const [judge] = stage as [Judge];
      if (!hasRounds(judge)) {
        await runChecks(judging, sides(), stage);
        seen();
        continue;
      }
      const out = isMeasurement(judge) ? sides().filter(isOut) : [];
      for (const side of out) if (!agentIn(side.audit, judge.name)) setResult(side, skippedResult(judge));
      const sampled = sides().filter((side) => !out.includes(side));
      const sampling = await beginMeasuring(judging, runner, judge, sampled, compares, hooks.only?.(judge));
      if (sampling) samplings.push(sampling);
    }
  };

  const decideNow = (excuses: boolean): Decision | undefined => {
    const candidates = sides().filter((side) => !side.isBaseline);
    const baseline = baselineFor(candidates, ({ start }) => (start && !unready.has(start) ? start : undefined));
    if (candidates.length + Number(baseline !== undefined) < 2) return undefined;
    const decision = decide(candidates, baseline, options, excuses ? candidates.filter(isExcused) : []);
    return hooks.isDone?.(decision) ? undefined : decision;
  };
  const settling: Settling<Side> = {
    rules: options,
    asksSpeed: ref !== undefined,
    decide: () => decideNow(false),
    decideRounds: () => decideNow(true),
    askAgain: (side, name) => askAgain(judging, side, judges.find((judge) => judge.name === name) as Judge),
    confirm: hooks.confirm,
  };

  try {
    const first = gatesAndBefore(judges);
    await resumeLoans(judging, all, ref);
    const checkOpening = compares ? await open(judging, runner, sides(), judges) : undefined;
    await runStages(first);
    checkOpening?.();
    await hooks.afterGates?.(sides());
    await runStages(judges.filter((judge) => !first.includes(judge)));
    if (!compares) return;
    await settle(runner, samplings, settling);
    for (const sampling of samplings.filter(({ judge }) => isMeasurement(judge))) {
      const gaps = decideNow(true)?.gaps;
      const firstRuns = () => sample(runner, sampling);
      if (gaps && (await borrowForLoss(judging, sampling.judge, sampling.sides, gaps, firstRuns)))
        await settle(runner, samplings, settling);
    }
    await compareTimed(judging, sides(), judges);
  } finally {
    for (const { name } of judges) project.report.progress(name, null);
  }
}
