// A sequential test of "the gain is zero or less", which may be read after every round.
//
// Its evidence is an e-value: with no gain, the chance that it ever reaches x is at most 1/x (Ville's inequality).
// It is the mean of two supermartingales that start at 1. Neither depends on the scale of the gains, so they share
// one filtration, and their mean is a supermartingale too. The cap on it only lowers it.
//
// The bound assumes that rounds are independent. The betting half needs only that the noise is symmetric, which a
// random order within each round gives. The t-test half needs it to be normal. So for other noise the error rate is
// measured, not proven.
import tDistribution from "@stdlib/stats-base-dists-t-cdf";
import { mean, medianSorted, sum } from "simple-statistics";
import { COARSE_TIMER_ODDS, LARGEST_BET, MIN_ROUNDS, PRIOR_ROUNDS, STAKES } from "./thresholds.ts";

/** Each gain in units of the typical size of those before it. A bet is never revised by what comes after it. */
function betsOn(gains: number[]): number[] {
  const earlier: number[] = [];
  return gains.map((gain) => {
    const typical = earlier.length > 0 ? medianSorted(earlier) : Math.abs(gain);
    earlier.splice(earlier.findLastIndex((size) => size <= Math.abs(gain)) + 1, 0, Math.abs(gain));
    return gain === 0 ? 0 : Math.max(-LARGEST_BET, Math.min(LARGEST_BET, gain / typical));
  });
}

/** A betting test: what gamblers make of 1 by betting on a gain in every round. It at most doubles in a round. */
function bettingEvidence(gains: number[]): number {
  const bets = betsOn(gains);
  return mean(STAKES.map((stake) => bets.reduce((wealth, bet) => wealth * (1 + Math.tanh(stake * bet)), 1)));
}

/** The one-sided sequential t-test: a Bayes factor with a half-normal prior. It grows much faster on a large gap. */
function tEvidence(gains: number[]): number {
  const rounds = gains.length;
  const [total, squares] = [sum(gains), sum(gains.map((gain) => gain * gain))];
  if (squares === 0) return 0;
  const weight = rounds + PRIOR_ROUNDS;
  const unexplained = squares - (total * total) / weight;
  const eitherWay = Math.sqrt(PRIOR_ROUNDS / weight) * (squares / unexplained) ** (rounds / 2);
  return eitherWay * 2 * tDistribution(total / Math.sqrt((weight * unexplained) / rounds), rounds);
}

/** The odds against luck that the gain is above zero. The gains are in the order of their rounds. */
export function evidence(gains: number[]): number {
  // A coarse timer's noise is far from normal. Where every gain is alike, the first only shows which step to expect.
  const cap = COARSE_TIMER_ODDS ** (gains.length - Number(gains.every((gain) => gain === gains[0])));
  return Math.min((bettingEvidence(gains) + tEvidence(gains)) / 2, cap);
}

/** The fewest rounds that can reach these odds, however large the gain. */
export const roundsNeeded = (odds: number): number =>
  Math.max(MIN_ROUNDS, Math.ceil(Math.log(odds) / Math.log(COARSE_TIMER_ODDS)));
