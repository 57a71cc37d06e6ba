// One judge's rounds on some sides. How far they have got is kept in the sides' results, so they can be taken up again.

import type { Judge } from "../../judges/panel/panel.ts";
import type { AgentResult } from "../../ledger/schemas/audit.ts";
import type { Audited } from "../audited.ts";
import { agentIn, hasResult } from "../audited.ts";
import { emptyResult, setResult } from "../results.ts";

export const BUDGET_MS = 10 * 60_000;

/** The rounds after which a change that shows no promise is given up. A suite's rounds are dearer. */
const PATIENCE = { single: 40, suite: 15 };

/** Patience grows with a budget over the usual one, up to this many times: a panel's limit of 1,000 samples. */
const MOST_PATIENCE = 25;

/** For someone who waits for the answer: shorter budgets for all measurements, and for changes that look real. */
export interface Pace {
  allMs: number;
  realMs: number;
  /** In place of `allMs`, once the question that they asked has its answer. */
  answered?: { ms: number; isSo(): boolean };
}

export interface Sampling<S extends Audited = Audited> {
  judge: Judge;
  sides: S[];
  budgetMs: number;
  /** The number of rounds, where that is set beforehand. Unset, they go on while there is doubt. */
  rounds: number | undefined;
  /** The only measurements that are wanted. */
  only?: string[];
  pace?: Pace;
  /** While one part of a pace is planned: its budget. */
  limitMs?: number;
}

export const resultOf = ({ audit }: Audited, { name }: Judge): AgentResult => agentIn(audit, name) as AgentResult;

const seedsOf = (result: AgentResult | undefined): number[] =>
  result?.measurements?.reduce((most, { seeds }) => (seeds.length > most.length ? seeds : most), [] as number[]) ?? [];

/** A judge that measures nothing has a sample for each round, and no seeds. */
export const roundsOf = (result: AgentResult): number => seedsOf(result).length || (result.samples?.length ?? 0);

export const namesIn = (sides: Audited[], judge: Judge): string[] => [
  ...new Set(sides.flatMap((side) => resultOf(side, judge).measurements ?? []).map(({ name }) => name)),
];

const most = ({ sides, judge }: Sampling, read: (result: AgentResult) => number | undefined): number =>
  Math.max(0, ...sides.map((side) => read(resultOf(side, judge)) ?? 0));

export const roundsSoFar = (sampling: Sampling): number => most(sampling, roundsOf);

export const spentOn = (sampling: Sampling): number => most(sampling, (result) => result.sampling?.spent_ms);

export const limitOf = ({ budgetMs, limitMs = Infinity }: Sampling): number => Math.min(budgetMs, limitMs);

export const leftFor = (sampling: Sampling): number => limitOf(sampling) - spentOn(sampling);

function freshPatience(sampling: Sampling): number {
  const isSuite = most(sampling, ({ measurements }) => measurements?.length) > 1;
  const scale = Math.max(1, Math.min(MOST_PATIENCE, sampling.budgetMs / BUDGET_MS));
  return Math.ceil(PATIENCE[isSuite ? "suite" : "single"] * scale);
}

/** It is fixed with the first round, so that looking again adds no round. */
export const patienceOf = (sampling: Sampling): number =>
  most(sampling, (result) => result.sampling?.patience) || freshPatience(sampling);

/** A larger budget than before brings new patience, and a new candidate a whole budget. */
function reopen(sampling: Sampling, hasNewSide: boolean): void {
  const { judge, sides, budgetMs } = sampling;
  if (!hasNewSide && budgetMs <= most(sampling, (result) => result.sampling?.budget_ms)) return;
  const patience = roundsSoFar(sampling) + freshPatience(sampling);
  for (const side of sides) {
    const result = resultOf(side, judge);
    const account = result.sampling && { spent_ms: result.sampling.spent_ms, budget_ms: budgetMs, patience };
    setResult(side, { ...result, sampling: hasNewSide || !Number.isFinite(budgetMs) ? undefined : account });
  }
}

/** Notes in these sides' results that more of the budget has gone, or that it allows no further round. */
export function charge(sampling: Sampling, sides: Audited[], ms: number, isSpent = false): void {
  const { judge, budgetMs } = sampling;
  if (!Number.isFinite(budgetMs)) return;
  const spent_ms = Math.round(spentOn(sampling) + ms);
  const account = { spent_ms, budget_ms: budgetMs, patience: patienceOf(sampling), spent_out: isSpent || undefined };
  for (const side of sides) setResult(side, { ...resultOf(side, judge), sampling: account });
}

/** The sides that run in every round: the baselines, or without one the first. */
export function anchorsOf<S extends Audited>(sides: S[]): S[] {
  const baselines = sides.filter(({ isBaseline }) => isBaseline);
  return baselines.length > 0 ? baselines : sides.slice(0, 1);
}

/** Earlier rounds are kept where they can still be compared, so that adding a fork gives the others' noise no new chance. */
function sidesToKeep<S extends Audited>(sides: S[], judge: Judge, machine: string | undefined): S[] {
  const usable = sides.filter(({ audit }) => {
    const result = agentIn(audit, judge.name);
    return result !== undefined && hasResult(result) && audit.machine === machine;
  });
  const shareRounds = (a: S, b: S): boolean => {
    const [mine, theirs] = [a, b].map((side) => seedsOf(resultOf(side, judge))) as [number[], number[]];
    return mine.length + theirs.length === 0 || mine.some((seed) => theirs.includes(seed));
  };
  const anchors = anchorsOf(sides);
  if (!anchors.every((anchor) => usable.includes(anchor))) return [];
  const kept = usable.filter((side) => !anchors.includes(side) && anchors.every((anchor) => shareRounds(side, anchor)));
  return kept.length > 0 || anchors.length === sides.length ? [...anchors, ...kept] : [];
}

/** With nothing to compare: enough to see whether a value repeats. A harness has repeated itself already. */
const LONE_ROUNDS: Record<string, number> = { time: 10, metric: 5 };

export interface SamplingOptions {
  /** From `--budget`. */
  budget?: number;
  /** There is a verdict to settle. Without one, the number of rounds is set. */
  compares: boolean;
  machine?: string;
  pace?: Pace;
}

/** Takes up the rounds that the sides have, and gives the others an empty result. */
export function beginSampling<S extends Audited>(judge: Judge, sides: S[], options: SamplingOptions): Sampling<S> {
  const { budget, compares, machine } = options;
  const withResults = sides.filter(({ audit }) =>
    audit.agents.some((one) => one.agent === judge.name && hasResult(one)),
  );
  const kept = compares ? sidesToKeep(sides, judge, machine) : withResults;
  for (const side of sides.filter((one) => !kept.includes(one))) {
    setResult(side, emptyResult(judge, ""));
    Object.assign(side.audit, { machine, confirmed: undefined });
  }
  const sampling = {
    judge,
    sides: compares ? sides : sides.filter((side) => !kept.includes(side)),
    budgetMs: budget ?? judge.budget ?? (judge.samples ? Infinity : BUDGET_MS),
    rounds: judge.samples ?? (compares ? undefined : (LONE_ROUNDS[judge.format] ?? 1)),
    pace: options.pace,
  };
  reopen(sampling, kept.length < sides.length);
  return sampling;
}
