// The next round of one judge, or why there is none. It runs nothing and changes nothing.

import { sum } from "simple-statistics";
import type { Audited } from "../audited.ts";
import { hasResult } from "../audited.ts";
import { isBehind } from "../findings/benchmarks.ts";
import { affordable, allowanceOf, costOfAll, costsOf, isLong } from "./cost.ts";
import type { Doubt } from "./doubt.ts";
import { isNearsTurn, nextBatch, notRunIn } from "./explore.ts";
import { goesTogether, sharedRoundsOf } from "./pairing.ts";
import type { Runner } from "./runner.ts";
import {
  anchorsOf,
  leftFor,
  limitOf,
  namesIn,
  patienceOf,
  resultOf,
  roundsOf,
  type Sampling,
  spentOn,
} from "./sampling.ts";

/** One run of each of these sides. */
export interface Round<S extends Audited> {
  sides: S[];
  /** The measurements to run; unset for all. */
  only: string[] | undefined;
  /** `only` are listed benchmarks, which run for the first time. */
  isBatch?: boolean;
  /** The sides run at once, on one core. */
  isShared?: boolean;
}

/** Why a judge's rounds have ended. */
export type Stop =
  /** Nothing that matters is in doubt any more: it is proven, ruled out, or given up for want of promise. */
  | "settled"
  /** The number of rounds was set beforehand, and they have all been run. */
  | "counted"
  /** The next round would take more than is left of the budget. */
  | "budget"
  /** Someone is waiting: the time for a quick answer is over, for all but the changes that look real, or for those too. */
  | "hurried"
  /** Too few sides can run: they have failed, or the command works only once in a checkout, or replays its first run. */
  | "unable";

/** Says what is still in doubt, given after how many rounds a change without promise is given up. */
export type Question = (patience: number) => Doubt | undefined;

/**
 * A suite's benchmarks get their first runs in this share of the budget, or in the larger one while no change looks
 * real. The rest wait until no other is in doubt.
 */
const EXPLORING_SHARE = { least: 0.25, most: 0.75 };

/** Where a round of all that is in doubt takes longer, those in focus get rounds of about this length first. */
const FOCUS_MS = 3000;

type World<S extends Audited> = Pick<Runner<S>, "canRun" | "canNarrow">;

/** A round of `wanted` measurements, or of all. If that is too dear, of as many of the `promising` ones as are not. */
function withinBudget<S extends Audited>(
  world: World<S>,
  sampling: Sampling<S>,
  sides: S[],
  wanted: string[] | undefined,
  { names: promising = [], focus = [] }: Partial<Doubt> = {},
): Round<S> | "budget" {
  const { judge } = sampling;
  const broken = sides.flatMap((side) => resultOf(side, judge).broken ?? []);
  const all = namesIn(sides, judge).filter((name) => !broken.some((one) => isBehind(one, name)));
  const mayNarrow = !sides.some((side) => resultOf(side, judge).runs_whole);
  const isCut =
    (judge.only ?? judge.part) !== undefined ||
    sampling.only !== undefined ||
    notRunIn(sampling, sides).length + broken.length > 0;
  const roundOf = (names: string[]) => {
    const isPart = isCut || names.length < all.length;
    const only = mayNarrow && isPart && names.length > 0 && world.canNarrow(sides, judge, names) ? names : undefined;
    return { only, ms: only ? sum(costsOf(sides, judge, only)) : costOfAll(sides, judge) };
  };
  const full = roundOf(wanted ?? all);
  const allowance = focus.length > 0 ? Math.min(FOCUS_MS, allowanceOf(sampling)) : allowanceOf(sampling);
  const first = focus.length > 0 ? focus : promising;
  const { only, ms } =
    full.ms > allowance && first.length > 0 ? roundOf(affordable(sides, judge, first, allowance)) : full;
  return ms <= leftFor(sampling) ? { sides, only } : "budget";
}

const paired = <S extends Audited>(round: Round<S> | "budget", isShared: boolean): Round<S> | "budget" =>
  round === "budget" ? round : { ...round, isShared };

function planRound<S extends Audited>(
  world: World<S>,
  sampling: Sampling<S>,
  question: Question | undefined,
  explores = true,
): Round<S> | Stop {
  const { judge, rounds } = sampling;
  const result = (side: S) => resultOf(side, judge);
  const hasFailed = (side: S): boolean => !hasResult(result(side)) && result(side).critical_issues.length > 0;
  const able = sampling.sides.filter((side) => world.canRun(side) && !hasFailed(side) && !result(side).skipped);
  const withAnchors = (some: S[]): S[] =>
    able.filter((side) => some.includes(side) || (anchorsOf(able).includes(side) && result(side).measurements?.length));

  const unexplored = able.filter((side) => result(side).not_run?.length);
  const batchFor = (some: S[], least = 0): Round<S> | "budget" => {
    const batch = nextBatch(sampling, withAnchors(some));
    const only = batch.length > 0 ? batch : notRunIn(sampling, some).slice(0, least);
    return only.length > 0 ? { sides: withAnchors(some), only, isBatch: true } : "budget";
  };

  // Every side is run once, whatever the budget.
  const unmeasured = able.filter((side) => !hasResult(result(side)));
  const runsWhole = able.some((side) => result(side).runs_whole);
  if (!runsWhole && unmeasured.some((side) => unexplored.includes(side))) return batchFor(unmeasured, 1);
  if (unmeasured.length > 0) {
    const only = sampling.only && world.canNarrow(able, judge, sampling.only) ? sampling.only : undefined;
    return { sides: withAnchors(unmeasured), only: runsWhole ? undefined : only };
  }
  if (able.length === 0 || able.some((side) => result(side).runs_once || result(side).replayed)) return "unable";

  if (rounds !== undefined) {
    const isShared = goesTogether(sampling, able, undefined);
    const short = able.filter((side) => (isShared ? sharedRoundsOf : roundsOf)(result(side)) < rounds);
    // A lone audit repeats a metric only to see whether it varies, which is not worth a long wait.
    const isEnough =
      !judge.samples && judge.format === "metric" && isLong(sampling, costOfAll(able, judge) / able.length);
    return short.length === 0 || isEnough
      ? "counted"
      : paired(withinBudget(world, sampling, withAnchors(short), sampling.only), isShared);
  }

  const batch = explores && question && able.length > 1 && unexplored.length > 0 ? batchFor(unexplored) : undefined;
  const doubt = question?.(patienceOf(sampling));
  const share = doubt?.real?.length ? EXPLORING_SHARE.least : EXPLORING_SHARE.most;
  // Later rounds are not counted, or one noisy benchmark would keep the rest from ever running.
  const exploredMs = (): number => Math.min(spentOn(sampling), sum(costsOf(able, judge, namesIn(able, judge))));
  const waits = doubt?.timing && isNearsTurn(sampling, able);
  if (typeof batch === "object" && !waits && exploredMs() < share * limitOf(sampling)) return batch;
  if (!doubt) return batch ?? "settled";
  const due = able.filter((side) => side.isBaseline || doubt.candidates.includes(side));
  if (!doubt.candidates.some((side) => due.includes(side as S)) || (due.length < 2 && sampling.sides.length > 1))
    return "unable";
  const round = withinBudget(world, sampling, due, doubt.needsAll ? sampling.only : doubt.names, doubt);
  // Where only a size or a count is in doubt, there is nothing to gain by sharing.
  return paired(round, !doubt.isUntimed && goesTogether(sampling, due, doubt.timing));
}

export function nextRound<S extends Audited>(
  world: World<S>,
  sampling: Sampling<S>,
  question?: Question,
): Round<S> | Stop {
  const { pace } = sampling;
  const limitMs = pace?.answered?.isSo() ? pace.answered.ms : pace?.allMs;
  const next = planRound(world, { ...sampling, limitMs }, question);
  if (next !== "budget" || !pace) return next;
  const onlyReal: Question = (patience) => {
    const doubt = question?.(patience);
    if (!doubt?.real?.length) return undefined;
    return { ...doubt, names: [...new Set([...(doubt.focus ?? []), ...doubt.real])], needsAll: false };
  };
  const real = planRound(world, { ...sampling, limitMs: pace.realMs }, onlyReal, false);
  return typeof real === "object" ? real : "hurried";
}
