// From samples to a finding. There is one function for each way in which samples can have been taken.
import { median } from "simple-statistics";
import { evidence, roundsNeeded } from "./evidence.ts";
import { leastP, rankTest } from "./rank-test.ts";
import { type Summary, summarize } from "./summary.ts";
import {
  EDGE_SHARE,
  MIN_ROUNDS,
  SAME_ROOM,
  SAME_TIMES,
  SECOND_TEST_ODDS,
  SHARED_ROOM,
  STRETCH,
  WIDE_GAP,
} from "./thresholds.ts";

export type Finding = "better" | "worse" | "same" | "unsettled";

/** What a change has to meet. */
export interface Standard {
  /** The odds against luck that prove it. */
  odds: number;
  /** The least change that counts, as a share. */
  minGain: number;
  /** In place of `SAME_ROOM`, for an instrument that is fine enough to need less. */
  room?: number;
}

export interface Assessment {
  finding: Finding;
  /** The logarithm of how many times better the first side is, and the ends of its 95% interval. */
  gain: number;
  low: number;
  high: number;
  rounds: number;
  /** A gain or loss under this is "same". */
  worthwhile: number;
  standard: Standard;
  /** Set where the samples could prove only a wide gap. */
  warning?: "too few rounds" | "no shared rounds";
}

/** Whether the first side is ahead (side 1) or behind (side -1) by more than `by`. */
type Proof = (side: number, by: number) => boolean;

function assess({ center: gain, margin }: Summary, rounds: number, standard: Standard, proves: Proof): Assessment {
  const least = Math.log1p(standard.minGain);
  const worthwhile = Math.min(SAME_TIMES * least, least + (standard.room ?? SAME_ROOM));
  const size = Math.abs(gain);
  const isProven = size > 0 && size >= least && proves(Math.sign(gain), EDGE_SHARE * least);
  const mayBeReal = size >= least && size > margin;
  const isSame = size + margin <= worthwhile && !mayBeReal;
  const finding = isProven ? (gain > 0 ? "better" : "worse") : isSame ? "same" : "unsettled";
  return { finding, gain, low: gain - margin, high: gain + margin, rounds, worthwhile, standard };
}

/** Each side's values. */
type Sides = [mine: number[], theirs: number[]];

/** As `Proof` asks: with the side that has to be ahead first, and handicapped. */
const facing = ([mine, theirs]: Sides, side: number, by: number): Sides => [
  mine.map((value) => side * value - by),
  theirs.map((value) => side * value),
];

const ranksProve = ([mine, theirs]: Sides, odds: number): boolean =>
  median(mine) > median(theirs) && rankTest(mine, theirs) / 2 <= 1 / odds;

/** By ranks where there are enough samples. Where there are not, each one has to be a wide gap past all of the other side's. */
function isWideGap(sides: Sides, side: number, odds: number): boolean {
  const [mine, theirs] = facing(sides, side, Math.log(WIDE_GAP));
  if (Math.min(mine.length, theirs.length) < 2) return false;
  const canRank = leastP(mine.length, theirs.length) / 2 <= 1 / odds;
  return canRank ? ranksProve([mine, theirs], odds) : Math.min(...mine) > Math.max(...theirs);
}

const sequentially =
  (fair: number[], { odds }: Standard): Proof =>
  (side, by) =>
    fair.length >= MIN_ROUNDS && evidence(fair.map((gain) => side * gain - by)) >= odds;

/**
 * Rounds that go on until there is an answer. `fair` are the gains of those that were run in random order: the others
 * count towards the estimate, but are no evidence.
 */
export function comparePaired(gains: number[], standard: Standard, fair = gains): Assessment {
  const found = assess(summarize(gains), gains.length, standard, sequentially(fair, standard));
  return gains.length < MIN_ROUNDS ? { ...found, finding: "unsettled" } : found;
}

/**
 * Rounds on a shared core, as a second test of what the rounds `alone` have left open. They are set aside if the two
 * contradict each other. `leastAlone` rounds alone are needed before they settle anything.
 */
export function compareShared(gains: number[], alone: Assessment, leastAlone: number): Assessment | undefined {
  const { odds, minGain } = alone.standard;
  const found = comparePaired(gains, { odds: SECOND_TEST_ODDS * odds, minGain, room: SHARED_ROOM });
  const isProven = ({ finding }: Assessment): boolean => finding === "better" || finding === "worse";
  const slack = STRETCH * (alone.high - alone.gain + found.high - found.gain) + Math.abs(found.gain) / 2;
  const contradicts = alone.rounds >= MIN_ROUNDS && Math.abs(alone.gain - found.gain) > slack;
  // A wide gap between two or three runs alone can be the noise of a busy machine, which shared rounds see through.
  const isLuck = alone.warning !== undefined && alone.gain * found.gain < (alone.gain * alone.gain) / 2;
  if (contradicts || (isProven(alone) && !isLuck && alone.finding !== found.finding)) return undefined;
  return alone.rounds < leastAlone ? { ...found, finding: "unsettled" } : found;
}

/**
 * Rounds that will not go on. If their number `wasSet` beforehand, nobody has stopped at a lucky moment, and a rank
 * test may be used too.
 */
export function compareFixed(
  { gains, fair, sides, wasSet }: { gains: number[]; fair: number[]; sides: Sides; wasSet: boolean },
  standard: Standard,
): Assessment {
  const odds = SECOND_TEST_ODDS * standard.odds;
  const areTooFew = fair.length < roundsNeeded(standard.odds);
  const proves: Proof = (side, by) =>
    sequentially(fair, standard)(side, by) ||
    (wasSet && ranksProve(facing(sides, side, by), odds)) ||
    (areTooFew && isWideGap(sides, side, odds));
  const found = assess(summarize(gains), gains.length, standard, proves);
  return areTooFew ? { ...found, warning: "too few rounds" } : found;
}

/** Samples that share no round, so that the machine may have drifted between them. Two machines' are not comparable. */
export function compareUnpaired(sides: Sides, standard: Standard, areComparable: boolean): Assessment {
  const summary = { center: median(sides[0]) - median(sides[1]), margin: Infinity };
  const found = assess(summary, 0, standard, (side) => areComparable && isWideGap(sides, side, standard.odds));
  return { ...found, warning: "no shared rounds" };
}

/** Values that are known to have no noise. */
export const compareExact = (gain: number, rounds: number, standard: Standard): Assessment =>
  assess({ center: gain, margin: 0 }, rounds, standard, () => true);
