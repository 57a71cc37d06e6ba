import quantile from "@stdlib/stats-base-dists-t-quantile";
import { mean, sum } from "simple-statistics";
import { CONFIDENCE, TRIMMED_ONE_IN } from "./thresholds.ts";

export interface Summary {
  center: number;
  /** Half the width of its 95% interval. One value has an infinite one. */
  margin: number;
}

const quantiles: number[] = [];

function tQuantile(freedom: number): number {
  quantiles[freedom] ??= quantile((1 + CONFIDENCE) / 2, freedom);
  return quantiles[freedom];
}

/** A trimmed mean, with Yuen's interval. It describes the values, and is not what proves a change. */
export function summarize(values: number[]): Summary {
  const sorted = values.toSorted((a, b) => a - b);
  const cut = Math.floor(sorted.length / TRIMMED_ONE_IN);
  const kept = sorted.slice(cut, sorted.length - cut);
  const freedom = kept.length - 1;
  if (freedom === 0) return { center: mean(kept), margin: Infinity };
  const winsorized = sorted.map((value) => Math.max(kept[0] as number, Math.min(kept.at(-1) as number, value)));
  const middle = mean(winsorized);
  const error = Math.sqrt(sum(winsorized.map((value) => (value - middle) ** 2)) / (kept.length * freedom));
  return { center: mean(kept), margin: tQuantile(freedom) * error };
}
