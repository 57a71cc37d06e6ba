// The questions of a bisection: whether its ends differ, whether two commits do, and which half holds a change, and which hunks.

import { isSpeed } from "../../../base/text/changes.ts";
import type { Judge } from "../../../judges/panel/panel.ts";
import type { Measurement } from "../../../ledger/schemas/audit.ts";
import {
  clarityOf,
  isWorthPursuing,
  jumpsIn,
  losesMore,
  mayHold,
  noiseOf,
  promiseOf,
  STEERING,
  summarize,
  toleranceFor,
} from "../../../stats/index.ts";
import type { Audited } from "../../../verdict/audited.ts";
import { intervalOf, ratioFor } from "../../../verdict/findings/change.ts";
import type { MeasuredChange } from "../../../verdict/findings/lead.ts";
import { beginSampling, sample } from "../../../verdict/schedule/index.ts";
import type { Memory } from "../../trim/index.ts";
import { changesFrom, type Failed, type Followed, type Lab, remembered, roundsOn } from "./lab.ts";

/** A finding on two commits, as plain data. */
export interface Shift {
  isProven: boolean;
  /** The logarithm of how many times better the later one is. */
  gain: number;
  change: number;
  interval: [number, number] | null;
  /** The earlier one's value, and the standard deviation of one round's gain. */
  before: number;
  noise: number;
  isShared: boolean;
}

/** The rounds after which a change that shows no promise is given up. */
const PATIENCE = 40;

/** The noise is judged by this many of the latest rounds, so that it follows the machine's load. */
const RECENT = 40;

const isProven = ({ finding }: MeasuredChange): boolean => finding === "better" || finding === "worse";

/** The gains of the rounds in turns, and of those on a shared core. */
const seriesOf = ({ gains, together }: MeasuredChange): number[][] =>
  [gains, together].map((series) => [...(series?.values() ?? [])]);

/** The latest jumps in each series, with those of these changes. */
const jumpsWith = ({ recall }: Memory, changes: MeasuredChange[]): number[][] =>
  (recall<number[][]>("noise") ?? [[], []]).map((known, kind) =>
    [...known, ...changes.flatMap((change) => jumpsIn(seriesOf(change)[kind] ?? []))].slice(-RECENT),
  );

function differenceOf(memory: Memory, found: MeasuredChange): Shift {
  const { gain, mine, theirs, isShared = false } = found;
  const jumps = jumpsWith(memory, [found]);
  memory.note("noise", jumps);
  return {
    isProven: isProven(found),
    gain,
    change: ratioFor(gain, mine.goal),
    interval: intervalOf(found, mine.goal),
    before: theirs.value,
    noise: Math.min(1, noiseOf(jumps[Number(isShared)] ?? [])),
    isShared,
  };
}

export interface Ends extends Shift, Pick<Measurement, "name" | "unit" | "goal"> {
  judge: string;
}

/** A loss comes before any gain, and then the larger before the smaller. */
export const byInterest = (a: Pick<Shift, "gain">, b: Pick<Shift, "gain">): number =>
  Math.sign(a.gain) - Math.sign(b.gain) || Math.abs(b.gain) - Math.abs(a.gain);

/** The measurement of one judge that is most worth following. None, if the ends share no measurement. */
export function compareEnds<S extends Audited>(lab: Lab<S>, judge: Judge, ends: string[], budget?: number, way = "") {
  const key = `ends ${judge.name} ${way}`;
  return remembered(lab.memory, key, async (): Promise<Ends[]> => {
    const [good, bad] = (await lab.sidesAt(ends, key)) as [S, S];
    await sample(lab.runner, beginSampling(judge, [good, bad], { compares: true, budget }), (patience) => {
      const all = changesFrom(good, bad, judge);
      const lead = all.filter(isProven).sort(byInterest)[0]?.gain ?? 0;
      // Only what could take the place of the leading change is still in doubt.
      const isOpen = (change: MeasuredChange): boolean =>
        isWorthPursuing(change, { side: -1, size: Math.max(0, -lead), patience, among: all.length }) ||
        (lead >= 0 && isWorthPursuing(change, { side: 1, size: lead, patience, among: all.length }));
      const open = all.filter(isOpen).sort((a, b) => promiseOf(b) - promiseOf(a));
      if (open.length === 0) return undefined;
      lab.pace();
      const names = open.map(({ mine }) => mine.name);
      return { candidates: [bad], names, timing: open.find(({ mine }) => isSpeed(mine)), real: [], needsAll: false };
    });
    const all = changesFrom(good, bad, judge).sort(byInterest);
    const followed = all.find(isProven) ?? all[0];
    if (!followed) return [];
    const { name, unit, goal } = followed.mine;
    return [{ ...differenceOf(lab.memory, followed), judge: judge.name, name, unit, goal }];
  });
}

/** Fresh rounds of two commits, until a change is proven or one of this `size` is ruled out. */
export function compare<S extends Audited>(lab: Lab<S>, followed: Followed, pair: string[], size: number, care = 0) {
  const key = `compare ${care} ${pair.join(" ")}`;
  const isOpen = (change: MeasuredChange): boolean =>
    [1, -1].some((side) => isWorthPursuing(change, { side, size, patience: PATIENCE, among: 1 }));
  return remembered(lab.memory, key, async (): Promise<Shift | null> => {
    const found = await roundsOn(lab, followed, pair, key, (changes) => changes.find(isOpen));
    return "failed" in found ? null : differenceOf(lab.memory, found[0] as MeasuredChange);
  });
}

/** A quick look at two commits: whether they may differ by this `size`. */
export function mayDiffer<S extends Audited>(lab: Lab<S>, followed: Followed, pair: string[], size: number) {
  const key = `screen ${pair.join(" ")}`;
  const read = (change: MeasuredChange): boolean | undefined => {
    const [series, noises] = [seriesOf(change), jumpsWith(lab.memory, [change]).map(noiseOf)];
    const answers = series.map((gains, kind) => mayHold(gains, noises[kind] as number, size));
    return answers.findLast((answer) => answer !== undefined) ?? (series.flat().length >= PATIENCE || undefined);
  };
  return remembered(lab.memory, key, async (): Promise<boolean> => {
    const found = await roundsOn(lab, followed, pair, key, (changes) => changes.find((one) => read(one) === undefined));
    return !("failed" in found) && read(found[0] as MeasuredChange) !== false;
  });
}

/** A quick look at a step's commit and a part of it: whether that lacks some of the step. Null if it cannot be measured. */
export async function lacks<S extends Audited>(
  lab: Lab<S>,
  followed: Followed,
  pair: string[],
  step: Shift,
  care: number,
) {
  const tolerance = toleranceFor(Math.abs(step.gain), step.noise);
  const read = (change: MeasuredChange, isLast = false): boolean | undefined => {
    const losses = seriesOf(change).map((gains) => gains.map((gain) => -Math.sign(step.gain) * gain));
    const noises = jumpsWith(lab.memory, [change]).map(noiseOf);
    return losesMore(losses, noises, tolerance, care, isLast || losses.flat().length >= PATIENCE);
  };
  const key = `trial ${care} ${pair.join(" ")}`;
  const found = await roundsOn(lab, { ...followed, isShared: step.isShared }, pair, key, (changes) =>
    changes.find((one) => read(one) === undefined),
  );
  if ("failed" in found) return null;
  const answer = read(found[0] as MeasuredChange, true);
  lab.memory.note("noise", jumpsWith(lab.memory, found));
  return answer;
}

export interface Halves {
  /** The gains from the first commit to the middle one, and from that to the last. */
  gains: number[];
  /** Their standard error. */
  error: number;
  /** The larger of those that are clear. */
  clear?: number;
}

/** A quick look at three commits, for a change like this one. With `least`, it takes at least so many rounds. */
export function halve<S extends Audited>(
  lab: Lab<S>,
  followed: Followed,
  commits: string[],
  { gain, isShared }: Shift,
  { care, least = 2 }: { care: number; least?: number },
) {
  const key = `halve ${care} ${least} ${commits.join(" ")}`;
  const { clarity, patience } = STEERING[care] as (typeof STEERING)[number];
  const side = Math.sign(gain);
  const read = (changes: MeasuredChange[]) => {
    const noises = jumpsWith(lab.memory, changes).map(noiseOf);
    const halves = changes.map((change, half) => {
      const series = seriesOf(change).map((gains) => gains.map((one) => side * one));
      const best = Math.max(...series.map((gains, kind) => clarityOf(gains, noises[kind] as number)));
      const finest = series.findLast(({ length }) => length > 1) ?? (series[0] as number[]);
      const error = (noises[series.indexOf(finest)] as number) / Math.sqrt(finest.length);
      return { half, change, error, size: summarize(finest).center, best, rounds: series.flat().length };
    });
    // A change that is small beside the noise needs more rounds to stand out.
    const needed = 4 * ((clarity * Math.min(...noises)) / gain) ** 2;
    const rounds = halves[0]?.rounds ?? 0;
    const largest = halves.toSorted((a, b) => b.size - a.size);
    const clear = largest.find(({ best }) => best >= clarity)?.half;
    // The middle commit's noise lifts one half as it lowers the other, so a narrow lead is not followed yet.
    const [first = 0, second = 0] = halves.map(({ best }) => best);
    const isPlain = Math.abs(first - second) >= clarity || Math.min(first, second) > clarity + 1;
    const isOver =
      rounds >= least && ((clear !== undefined && isPlain) || rounds >= patience + Math.min(needed, PATIENCE));
    return {
      gains: halves.map(({ size }) => side * size),
      error: Math.min(1, halves[0]?.error ?? 1),
      clear,
      doubt: isOver ? undefined : largest[0]?.change,
    };
  };
  return remembered(lab.memory, key, async (): Promise<Halves | Failed> => {
    const found = await roundsOn(lab, { ...followed, isShared }, commits, key, (changes) => read(changes).doubt);
    if ("failed" in found) return found;
    const { gains, error, clear } = read(found);
    lab.memory.note("noise", jumpsWith(lab.memory, found));
    return { gains, error, clear };
  });
}
