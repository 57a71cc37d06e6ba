// A suite whose benchmarks can be listed is first run a few at a time, so that the budget can end it anywhere.

import { median } from "simple-statistics";
import type { Audited } from "../audited.ts";
import { hasResult } from "../audited.ts";
import { failedResult, setResult } from "../results.ts";
import { allowanceOf } from "./cost.ts";
import type { Listing, Runner } from "./runner.ts";
import { leftFor, resultOf, type Sampling, spentOn } from "./sampling.ts";

/** A batch is at most this many times all before it, since they are all that is known of its cost. */
const GROWTH = 4;

/** One run cannot tell a small gain from noise, and among many benchmarks it would get few more. */
const NEAR_MS = 30_000;

/** Lists the benchmarks of the sides that have not run yet. With a set number of rounds only `--only` and `--shard` need that. */
export async function listSuite<S extends Audited>(runner: Runner<S>, sampling: Sampling<S>): Promise<void> {
  const { judge, rounds, only } = sampling;
  const isDue = (side: S): boolean => {
    const result = resultOf(side, judge);
    return (
      runner.canRun(side) &&
      !hasResult(result) &&
      !result.listed &&
      !result.skipped &&
      result.critical_issues.length === 0
    );
  };
  const due = sampling.sides.filter(isDue);
  if (due.length === 0 || only || (rounds !== undefined && !judge.only && !judge.part)) return;
  const lists = (await runner.list?.(due, judge)) ?? new Map<S, Listing>();
  const all = sampling.sides.map((side) => new Set(lists.get(side)?.names ?? resultOf(side, judge).listed));
  // What only one side has can be compared with nothing, so it waits.
  const isAlone = (name: string): number => Number(all.filter((names) => names.has(name)).length < 2);
  for (const [side, { names, near: many = 0 }] of lists) {
    const listed = names.toSorted((a, b) => isAlone(a) - isAlone(b));
    const near = names.slice(0, many).filter((name) => !isAlone(name));
    const none = `has no benchmark${judge.only ? ` named like "${judge.only}"` : ""}`;
    setResult(
      side,
      listed.length > 0
        ? { ...resultOf(side, judge), listed, not_run: listed, near: near.length > 0 ? near : undefined }
        : { ...failedResult(judge, "", none), listed, critical_issues: [`${judge.name} ${none}.`] },
    );
  }
}

/** The benchmarks that one of these sides has yet to run. The candidates' order comes first. */
export const notRunIn = ({ judge }: Sampling, sides: Audited[]): string[] => [
  ...new Set(
    sides
      .toSorted((a, b) => Number(a.isBaseline ?? false) - Number(b.isBaseline ?? false))
      .flatMap((side) => resultOf(side, judge).not_run ?? []),
  ),
];

const nearIn = ({ judge }: Sampling, sides: Audited[]): string[] =>
  sides.flatMap((side) => resultOf(side, judge).near ?? []);

/** Whether the benchmarks that the change points to have all run, and it is still their time to get rounds alone. */
export function isNearsTurn(sampling: Sampling, sides: Audited[]): boolean {
  const [near, waiting] = [nearIn(sampling, sides), notRunIn(sampling, sides)];
  const ms = Math.min(NEAR_MS, sampling.budgetMs / 4);
  return near.length > 0 && !near.some((name) => waiting.includes(name)) && spentOn(sampling) < ms;
}

/** The next benchmarks to run for the first time. None, if not even one is likely to fit in what is left. */
export function nextBatch(sampling: Sampling, sides: Audited[]): string[] {
  const waiting = notRunIn(sampling, sides);
  if (sampling.rounds !== undefined) return waiting;
  const results = sides.map((side) => resultOf(side, sampling.judge));
  const done = Math.min(...results.map(({ listed = [], not_run = [] }) => listed.length - not_run.length));
  const each = results.flatMap(({ each_ms }) => each_ms ?? []);
  if (each.length === 0) return waiting.slice(0, 1);
  const cost = median(each) * sides.length;
  const fits = Math.max(1, Math.min(GROWTH * done, Math.floor(allowanceOf(sampling) / cost)));
  const pointedTo = nearIn(sampling, sides);
  const near = waiting.filter((name) => pointedTo.includes(name));
  return cost > leftFor(sampling) ? [] : (near.length > 0 ? near : waiting).slice(0, fits);
}
