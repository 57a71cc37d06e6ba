// What paired rounds say of a gain. Each takes one gain a round: the logarithm of how many times better a run was.
import { mean, median, sum } from "simple-statistics";

const STAKES = [0.2, 0.4, 0.8, 1.6, 4];

/**
 * What a gambler would have made of 1 by betting on a gain in every round. If gains and losses are equally likely,
 * the chance of ever reaching x is at most 1/x, whatever the shape of the noise. It at most doubles in a round.
 */
function winnings(gains: number[]): number {
  const typical = median(gains.map(Math.abs));
  const sizes = gains.map((gain) => (gain === 0 ? 0 : Math.max(-2, Math.min(2, gain / typical))));
  return mean(STAKES.map((stake) => sizes.reduce((wealth, size) => wealth * (1 + Math.tanh(stake * size)), 1)));
}

/** The weight of the prior on the gain, in rounds. A small one suits the large gains that this test is for. */
const PRIOR = 0.02;

/** The sequential t-test, which has the same guarantee for normal noise, and grows much faster on a large gap. */
function tEvidence(gains: number[]): number {
  const [total, squares] = [sum(gains), sum(gains.map((gain) => gain * gain))];
  const weight = gains.length + PRIOR;
  return total > 0 ? Math.sqrt(PRIOR / weight) * (1 - (total * total) / (weight * squares)) ** (-gains.length / 2) : 0;
}

/** The odds against luck that the gain is above zero. They may be read after every round. */
export function evidence(gains: number[]): number {
  // A coarse timer with two readings favours one side by the same step in a quarter of the rounds.
  const luck = 4 ** (gains.length - Number(gains.every((gain) => gain === gains[0])));
  return Math.max(winnings(gains), Math.min(tEvidence(gains), luck));
}

/** Student's t at 97.5%, from 1 degree of freedom. */
const T_975 = [12.71, 4.3, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26];

/**
 * The typical gain, and half the width of its 95% interval. It is a mean without the outer sixth on each side,
 * with Yuen's standard error, so that one wild run moves neither.
 */
export function estimate(gains: number[]): { gain: number; margin: number } {
  const sorted = gains.toSorted((a, b) => a - b);
  const cut = Math.floor(sorted.length / 6);
  const kept = sorted.slice(cut, sorted.length - cut);
  const freedom = kept.length - 1;
  if (freedom === 0) return { gain: mean(kept), margin: Infinity };
  const pulledIn = sorted.map((gain) => Math.max(kept[0] as number, Math.min(kept.at(-1) as number, gain)));
  const centre = mean(pulledIn);
  const error = Math.sqrt(sum(pulledIn.map((gain) => (gain - centre) ** 2)) / (kept.length * freedom));
  return { gain: mean(kept), margin: (T_975[freedom - 1] ?? 1.96 + 2.7 / freedom) * error };
}
