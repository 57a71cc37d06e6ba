// What a round will take, and which measurements the budget can pay for.

import type { Judge } from "../../judges/panel/panel.ts";
import type { Audited } from "../audited.ts";
import { benchmarkNames } from "../findings/benchmarks.ts";
import { BUDGET_MS, leftFor, resultOf, roundsOf, type Sampling } from "./sampling.ts";

/**
 * A round that can be narrowed takes at most one in this many of what is left. So a long suite narrows step by step to
 * its most promising changes, and those get the rounds that prove a large change on a noisy machine.
 */
const ROUNDS_AHEAD = 8;

/** A run that takes over this share of the budget is long. */
const LONG_SHARE = 0.1;

export const isLong = ({ budgetMs, judge, pace }: Sampling, ms: number): boolean =>
  ms > LONG_SHARE * Math.min(budgetMs, judge.samples ? BUDGET_MS : (pace?.allMs ?? Infinity));

/** One run of the whole judge on each of these sides. Results of earlier releases tell only what all rounds took. */
export function costOfAll(sides: Audited[], judge: Judge): number {
  const costs = sides.map((side) => {
    const result = resultOf(side, judge);
    const inBatches = result.each_ms && result.each_ms * ((result.listed?.length ?? 0) - (result.not_run?.length ?? 0));
    return result.run_ms ?? inBatches ?? (result.sampling?.spent_ms ?? 0) / (roundsOf(result) * sides.length || 1);
  });
  return costs.reduce((sum, ms) => sum + ms, 0);
}

/** Gives what each of these measurements adds to a round: nothing, if its benchmark runs for an earlier one. */
export function costsOf(sides: Audited[], judge: Judge, names: string[]): number[] {
  const costs = names.map(() => 0);
  for (const side of sides) {
    const { measurements = [] } = resultOf(side, judge);
    const benchmarks = benchmarkNames(measurements);
    const average = costOfAll([side], judge) / (new Set(benchmarks.values()).size || 1);
    const unpaid = new Map(measurements.map(({ name, run_ms }) => [name, run_ms ?? average]));
    names.forEach((name, n) => {
      const benchmark = benchmarks.get(name) ?? name;
      costs[n] = (costs[n] ?? 0) + (unpaid.get(benchmark) ?? 0);
      unpaid.delete(benchmark);
    });
  }
  return costs;
}

export const allowanceOf = (sampling: Sampling): number => leftFor(sampling) / ROUNDS_AHEAD;

/** As many of the first names as `allowance` pays for, and at least one. */
export function affordable(sides: Audited[], judge: Judge, names: string[], allowance: number): string[] {
  const costs = costsOf(sides, judge, names);
  let left = allowance;
  return names.filter((_, n) => {
    left -= costs[n] ?? 0;
    return n === 0 || left >= 0;
  });
}
