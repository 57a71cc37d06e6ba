// What is still in doubt: the candidates and measurements for which a further round could change the verdict.

import { isSpeed } from "../../base/text/changes.ts";
import { isWorthPursuing, looksReal, promiseOf, standsOut } from "../../stats/index.ts";
import { type Audited, agentIn } from "../audited.ts";
import type { Decision } from "../decide.ts";
import type { Change } from "../findings/change.ts";
import { provenTimings } from "../findings/judged.ts";
import type { MeasuredChange } from "../findings/lead.ts";
import type { Gaps, Lead } from "../gaps.ts";

export interface Doubt {
  /** The baseline runs in every round, and is not listed. */
  candidates: Audited[];
  /** The measurements in doubt, the most promising first. */
  names: string[];
  /** The most promising timing among them. If there is none and the mean is in doubt, any. */
  timing?: MeasuredChange;
  /** Only sizes and counts are in doubt. */
  isUntimed?: boolean;
  /** Those that look real. */
  real?: string[];
  /** Those that get rounds of their own first, where a round of all is dear. */
  focus?: string[];
  /** A suite's mean is in doubt, so all of its measurements are wanted. */
  needsAll: boolean;
}

/** A leader is not shipped while it may still hide a loss of this size, or one past its `max_regression`. */
const LARGE_LOSS = 0.1;

/** The least gain on one measurement, gain on a suite's mean, and loss that would matter. */
interface Stakes {
  gain: number;
  /** Unset where a gain in the mean would add nothing. */
  meanGain?: number;
  loss: number;
}

const ANY_CHANGE: Stakes = { gain: 0, meanGain: 0, loss: 0 };

/** A change that already looks real is pursued whatever the stakes. */
const NOTHING_NEW: Stakes = { gain: Infinity, loss: Infinity };

const bestGain = ({ changes }: Lead): number => changes.reduce((best, { gain }) => Math.max(best, gain), 0);

/** Whether a candidate is proven faster or slower than the baseline on anything. */
export const hasProvenTiming = (gaps: Gaps, candidate: Audited, baseline: Audited): boolean =>
  provenTimings(gaps, candidate, baseline).length > 0;

/** The pairs that the verdict hangs on, each with what would matter between them. */
function pairsThatMatter({ gaps, rivals, gains }: Decision, winner: Audited, judge: string, asksSpeed: boolean) {
  const { baseline } = gaps;
  const pairs: [Audited, Audited, Stakes][] = [];
  if (baseline) {
    const lead = gaps.lead(winner, baseline, judge);
    const loss = Math.min(LARGE_LOSS, agentIn(winner.audit, judge)?.rules?.max_regression ?? Infinity);
    // Until the leader has a gain, any change matters. After that, only a large loss does.
    const isOwed =
      asksSpeed && lead.changes.some(({ mine }) => isSpeed(mine)) && !hasProvenTiming(gaps, winner, baseline);
    pairs.push([winner, baseline, gains && !isOwed ? { ...NOTHING_NEW, loss } : ANY_CHANGE]);
    // A rival matters only while it may gain as much as the leader.
    const asMuch = { gain: bestGain(lead), meanGain: lead.overall?.gain ?? 0, loss: Infinity };
    for (const rival of rivals) pairs.push([rival, baseline, asMuch]);
  }
  // The leader has to beat each rival that gains too. One that it beats may still lead on this judge.
  for (const rival of rivals.filter((one) => !baseline || gaps.beats(one, baseline))) {
    if (!gaps.beats(winner, rival)) pairs.push([rival, winner, ANY_CHANGE]);
    else if (gaps.lead(rival, winner, judge).points > 0)
      pairs.push([rival, winner, { ...NOTHING_NEW, meanGain: Infinity }]);
  }
  return pairs;
}

/**
 * Nothing, once this judge's part of the verdict is settled or given up. With `asksSpeed`, a gain of another kind,
 * such as in memory, does not end the question.
 */
export function doubtIn(decision: Decision, judge: string, patience: number, asksSpeed = false): Doubt | undefined {
  const { gaps, winner } = decision;
  if (!winner || gaps.provesNothing(judge)) return undefined;
  const candidates = new Set<Audited>();
  const promise = new Map<string, number>();
  const real = new Set<string>();
  const focus = new Set<string>();
  const timings: MeasuredChange[] = [];
  let needsAll = false;
  for (const [a, b, { gain, meanGain, loss }] of pairsThatMatter(decision, winner, judge, asksSpeed)) {
    const { changes, overall } = gaps.lead(a, b, judge);
    const isOpen = (change: Change, size: number | undefined, among: number): boolean =>
      (size !== undefined && isWorthPursuing(change, { side: 1, size, patience, among })) ||
      isWorthPursuing(change, { side: -1, size: loss, patience, among });
    const open = changes.filter((change) => isOpen(change, gain, changes.length));
    const meanIsOpen = changes.length > 1 && overall !== undefined && isOpen(overall, meanGain, 1);
    for (const one of open) promise.set(one.mine.name, Math.max(promiseOf(one), promise.get(one.mine.name) ?? 0));
    // With a gain in hand, only a loss is worth a longer wait.
    for (const one of open.filter((one) => (gain < Infinity || one.gain < 0) && (!asksSpeed || isSpeed(one.mine)))) {
      const isReal = looksReal(one, changes.length);
      if (isReal) real.add(one.mine.name);
      // One round alone says little, where a shared one can follow.
      const isUnsorted = one.mayShare && !one.isShared && one.rounds < 2;
      if (!isUnsorted && (isReal || standsOut(one))) focus.add(one.mine.name);
    }
    timings.push(...(open.length === 0 && meanIsOpen ? changes : open).filter(({ mine }) => isSpeed(mine)));
    needsAll ||= meanIsOpen;
    if (open.length > 0 || meanIsOpen) for (const one of [a, b]) if (one !== gaps.baseline) candidates.add(one);
  }
  // The first timing decides how the next round is paired, so it has to be among those that run.
  const rankOf = (name: string): number => (focus.has(name) ? 2 : Number(real.has(name)));
  const names = [...promise].sort(([a, x], [b, y]) => rankOf(b) - rankOf(a) || y - x).map(([name]) => name);
  const [timing] = timings.sort((a, b) => rankOf(b.mine.name) - rankOf(a.mine.name) || promiseOf(b) - promiseOf(a));
  if (candidates.size === 0) return undefined;
  const among = (some: Set<string>): string[] => names.filter((name) => some.has(name));
  return {
    candidates: [...candidates],
    timing,
    isUntimed: !timing,
    names,
    real: among(real),
    focus: among(focus),
    needsAll,
  };
}
