// How clear a change is after very few rounds, where earlier ones have shown the noise. It proves nothing.
import { mean, median, sum } from "simple-statistics";
import { summarize } from "./summary.ts";
import { CARRYING_ODDS, LARGEST_PULL, MIN_ROUNDS, MOST_LOSS, ROUGH_LOSS, SCREENING } from "./thresholds.ts";

/** The mean distance between two normal values, in standard deviations. */
const MEAN_JUMP = 2 / Math.sqrt(Math.PI);

/** The distances between successive rounds. They show the noise whatever the change is. */
export const jumpsIn = (gains: number[]): number[] =>
  gains.slice(1).map((gain, n) => Math.abs(gain - (gains[n] as number)));

/** One round's standard deviation, on the high side while few rounds have shown it. */
export function noiseOf(jumps: number[]): number {
  if (jumps.length < MIN_ROUNDS - 1) return Infinity;
  // A coarse timer mostly repeats itself, so its median is zero.
  const most = LARGEST_PULL * median(jumps) || Infinity;
  return (mean(jumps.map((jump) => Math.min(jump, most))) / MEAN_JUMP) * (1 + 1 / jumps.length) || Number.EPSILON;
}

/** How many standard errors the gains lie above zero. */
export const clarityOf = (gains: number[], noise: number): number =>
  sum(gains.map((gain) => Math.max(-LARGEST_PULL, Math.min(LARGEST_PULL, gain / noise)))) /
  Math.sqrt(gains.length || 1);

/** Whether a change of this size, either way, is worth a real test. Undefined while more rounds are needed. */
export function mayHold(gains: number[], noise: number, size: number): boolean | undefined {
  if (gains.length < 2) return undefined;
  const [seen, error] = [Math.abs(summarize(gains).center), noise / Math.sqrt(gains.length)];
  if (Math.abs(clarityOf(gains, noise)) >= SCREENING.present) return true;
  return seen + SCREENING.absent * error < size ? false : undefined;
}

/** The part of a step that may go unexplained: as little as a handful of rounds can tell from none. */
export const toleranceFor = (size: number, noise: number): number =>
  Math.max(MOST_LOSS * size, Math.min(ROUGH_LOSS * size, noise / 2));

/**
 * Wald's sequential test between no loss and twice the `tolerance`, over series that each have a noise of their own.
 * Undefined while more rounds are needed.
 */
export function losesMore(series: number[][], noises: number[], tolerance: number, care: number, isLast: boolean) {
  const odds = sum(
    series.map((losses, kind) => {
      const noise = noises[kind] as number;
      const clarity = clarityOf(
        losses.map((loss) => loss - tolerance),
        noise,
      );
      return (clarity * Math.sqrt(losses.length) * 2 * tolerance) / noise;
    }),
  );
  const { kept, lost } = CARRYING_ODDS[care] as (typeof CARRYING_ODDS)[number];
  const isClear = series.flat().length >= 2 && (odds <= -kept || odds >= lost);
  return isClear || isLast ? odds > 0 : undefined;
}
