// One measurement of two candidates: how far apart they are, and whether that is real.
import { median } from "simple-statistics";
import type { Measurement } from "../../ledger/schemas/audit.ts";
import type { Finding } from "../../ledger/schemas/comparison.ts";
import { estimate, evidence } from "./evidence.ts";
import { differ } from "./significance.ts";

const MIN_GAIN = 0.01;
export const MIN_ROUNDS = 4;

/** How many times apart samples must be that were not taken in shared rounds. */
const DRIFT = 1.5;

export interface Test {
  /** The odds against luck that prove a change. */
  odds: number;
  minGain: number | undefined;
  /** The panel fixes the number of samples, so nobody has stopped at a lucky moment. */
  isFixed: boolean;
  sameMachine: boolean;
}

export interface Change {
  finding: Finding;
  /** The logarithm of how many times better the first is, and the ends of its 95% interval. */
  gain: number;
  low: number;
  high: number;
  rounds: number;
  /** An unsettled gain or loss under this is not worth more rounds. */
  worthwhile: number;
  /** The gain in each shared round, by seed. */
  gains: Map<number, number>;
}

const repeats = ({ samples }: Measurement): boolean => samples.every((sample) => sample === samples[0]);

const isTiming = ({ unit }: Measurement): boolean => unit === "ns" || unit === "ops/s";

/** A scale on which a step means the same anywhere, and up is better. Zero and negative values have no logarithm. */
function scaleFor(a: Measurement, b: Measurement): (value: number) => number {
  const all = [...a.samples, ...b.samples];
  const sign = a.goal === "lower" ? -1 : 1;
  if (all.every((value) => value > 0)) return (value) => sign * Math.log(value);
  const size = Math.max(Math.abs(a.value), Math.abs(b.value)) || Math.max(...all.map(Math.abs)) || 1;
  return (value) => (sign * value) / size;
}

/** `proves` says whether the first is ahead (side 1) or behind (side -1) by more than a margin. */
function conclude(
  gains: Map<number, number>,
  { gain, margin }: { gain: number; margin: number },
  minGain: number,
  proves: (side: number, by: number) => boolean,
): Change {
  const least = Math.log1p(minGain);
  const worthwhile = Math.min(2.5 * least, least + 0.015);
  const size = Math.abs(gain);
  const isProven = size > 0 && size >= least && proves(Math.sign(gain), least / 2);
  const mayBeReal = size >= least && size > margin;
  const isSame = size + margin <= worthwhile && !mayBeReal;
  const finding = isProven ? (gain > 0 ? "better" : "worse") : isSame ? "same" : "unsettled";
  return { finding, gain, low: gain - margin, high: gain + margin, rounds: gains.size, worthwhile, gains };
}

/** The change that a gain in each round adds up to. */
export function changeIn(gains: Map<number, number>, { odds, minGain = MIN_GAIN, isFixed }: Test): Change {
  const list = [...gains.values()];
  const found = estimate(list);
  const isEarly = list.length < MIN_ROUNDS && !isFixed;
  const proves = (side: number, by: number): boolean =>
    !isEarly && evidence(list.map((gain) => side * gain - by)) >= odds;
  const change = conclude(gains, found, minGain, proves);
  return isEarly ? { ...change, finding: "unsettled" } : change;
}

/** How `a` differs from `b`. */
export function changeOf(a: Measurement, b: Measurement, test: Test): Change {
  const scale = scaleFor(a, b);
  const theirs = new Map(b.seeds.map((seed, n) => [seed, scale(b.samples[n] as number)]));
  const gains = new Map<number, number>();
  a.seeds.forEach((seed, n) => {
    if (theirs.has(seed)) gains.set(seed, scale(a.samples[n] as number) - (theirs.get(seed) as number));
  });
  const fewest = Math.min(a.samples.length, b.samples.length);
  const isExact = fewest > 1 && repeats(a) && repeats(b);
  const minGain = test.minGain ?? (isExact && !isTiming(a) ? 0 : MIN_GAIN);
  const gap = scale(a.value) - scale(b.value);
  const ranksProve = (side: number, by: number): boolean => {
    const [mine, other] = [a.samples.map((value) => side * scale(value) - by), b.samples.map((v) => side * scale(v))];
    return median(mine) > median(other) && differ(mine, other, 2 / test.odds);
  };

  if (gains.size === 0) {
    // A count or a size does not drift, and is the same on any machine.
    const cannotDrift = isExact && !isTiming(a) && (test.isFixed || fewest > MIN_ROUNDS);
    const proves = (side: number): boolean =>
      cannotDrift || (test.sameMachine && fewest > 1 && ranksProve(side, Math.log(DRIFT)));
    return conclude(gains, { gain: gap, margin: cannotDrift ? 0 : Infinity }, minGain, proves);
  }
  const change = changeIn(gains, { ...test, minGain });
  const found = isExact ? { gain: gap, margin: 0 } : { gain: change.gain, margin: change.high - change.gain };
  return test.isFixed && fewest > 1 && change.finding === "unsettled"
    ? conclude(gains, found, minGain, ranksProve)
    : change;
}

/** Candidate ÷ baseline − 1, for a gain. */
export const ratioFor = (gain: number, goal: Measurement["goal"]): number =>
  Number(Math.expm1(goal === "lower" ? -gain : gain).toPrecision(10)) + 0;
