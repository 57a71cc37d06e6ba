// One judge's results for two candidates: who is ahead, on what, and beyond noise or not.

import { mean } from "simple-statistics";
import { isSpeed } from "../../base/text/changes.ts";
import type { AgentResult, Measurement } from "../../ledger/schemas/audit.ts";
import {
  compareFixed,
  comparePaired,
  compareShared,
  compareUnpaired,
  type Finding,
  MIN_GAIN,
  ROUNDS_ALONE,
} from "../../stats/index.ts";
import { type Audited, agentIn, gaveNoResult, isOpinion } from "../audited.ts";
import { sideOnTests } from "../gates.ts";
import { isBehind } from "./benchmarks.ts";
import { type Change, changeOf, fairOf, type Test } from "./change.ts";
import { namedAsIn } from "./matching.ts";
import { comparable } from "./relative.ts";
import { carriesOver } from "./sharing.ts";

export const NOISE_POINTS = 3;

export interface MeasuredChange extends Change {
  mine: Measurement;
  theirs: Measurement;
}

export interface Changes {
  /** Of the measurements that both have. */
  changes: MeasuredChange[];
  /** Of their geometric mean; for one measurement, of that. */
  overall: Change | undefined;
}

const OLD_UNITS: Record<string, number> = { time: 1e6, hyperfine: 1e9 };

/** Audits of earlier releases have one measurement a judge, and were sampled together if they share a batch. */
function asMeasurement({ agent, raw, samples = [], format = "" }: AgentResult, together: boolean): Measurement[] {
  if (raw?.value === undefined) return [];
  const scale = OLD_UNITS[format] ?? 1;
  const unit = scale > 1 ? "ns" : (raw.unit ?? null);
  const seeds = together ? samples.map((_, n) => n) : [];
  const scaled = samples.map((sample) => sample * scale);
  return [{ name: agent, unit, goal: raw.goal ?? "lower", value: raw.value * scale, samples: scaled, seeds }];
}

export const measurementsOf = (agent: AgentResult | undefined): Measurement[] =>
  agent ? (agent.measurements ?? asMeasurement(agent, false)) : [];

/** One side's measurements of a judge, under the names that they have when compared with `other`. */
export const measurementsBeside = (one: Audited, other: Audited, judge: string): Measurement[] =>
  namedAsIn(
    measurementsOf(agentIn(other.audit, judge)),
    measurementsOf(agentIn(one.audit, judge)),
    one.audit.machine !== other.audit.machine,
  );

/** The panel's `samples`. Earlier releases never took any other number. */
export const fixedSamples = ({ rules, samples }: AgentResult): number | undefined =>
  rules ? rules.samples : samples?.length;

/** The mean gain in each round that all of these have. */
function meansIn(all: Map<number, number>[]): Map<number, number> {
  const whole = [...(all[0]?.keys() ?? [])].filter((seed) => all.every((gains) => gains.has(seed)));
  return new Map(whole.map((seed) => [seed, mean(all.map((gains) => gains.get(seed) as number))]));
}

/** A suite's geometric mean, over the rounds that ran all of it. */
function meanOf(changes: MeasuredChange[], { odds, minGain = MIN_GAIN, ending, leastAlone }: Test): Change {
  const [first] = changes as [MeasuredChange];
  const gains = meansIn(changes.map((one) => one.gains));
  const standard = { odds, minGain };
  if (gains.size === 0)
    return { ...compareUnpaired([[mean(changes.map(({ gain }) => gain))], [0]], standard, false), gains };
  const [all, fair] = [[...gains.values()], fairOf(gains, first.mine.cold)];
  const found =
    ending === "set"
      ? compareFixed({ gains: all, fair, sides: [[], []], wasSet: false }, standard)
      : comparePaired(all, standard, fair);
  // What is not a timing has no shared rounds, and counts with the change that it has alone.
  const [timing] = changes.flatMap(({ together }) => together ?? []);
  const isMixed = changes.some(({ mine, together }) => isSpeed(mine) && !together);
  const together = meansIn(
    changes.map((one) => one.together ?? new Map([...(timing?.keys() ?? [])].map((seed) => [seed, one.gain]))),
  );
  const shared = !isMixed && together.size > 0 && compareShared([...together.values()], found, leastAlone);
  return shared ? { ...shared, gains, together, isShared: true } : { ...found, gains };
}

/**
 * Among how many each of these measurements shares a chance of a false finding. Those that the change points to were
 * chosen before any ran. They get half of it, so what they have proven stays proven when the rest of a suite is reached.
 */
function sharersOf({ near = [], not_run = [] }: AgentResult, names: string[]): number[] {
  const areNear = names.map((name) => near.some((one) => isBehind(one, name)));
  const many = areNear.filter(Boolean).length;
  if (many === 0 || (many === names.length && not_run.length === 0)) return names.map(() => names.length);
  return areNear.map((isNear) => 2 * (isNear ? many : names.length - many));
}

/** `odds` is what one judge's finding must reach. A suite gives half of that chance to its mean.
 * `starts` are the baselines that the two were measured beside. */
export function changesBetween(
  a: Audited,
  mine: AgentResult,
  b: Audited,
  theirs: AgentResult,
  odds: number,
  starts: Audited[],
): Changes {
  const sameMachine = a.audit.machine === b.audit.machine;
  const together = sameMachine && a.audit.batch === b.audit.batch;
  const [own, other] =
    mine.measurements && theirs.measurements
      ? [mine.measurements, theirs.measurements]
      : [asMeasurement(mine, together), asMeasurement(theirs, together)];
  const byName = new Map(other.map((measurement) => [measurement.name, measurement]));
  const pairs = namedAsIn(other, own, !sameMachine).flatMap((one) => {
    const match = byName.get(one.name);
    return match?.unit === one.unit ? [{ mine: one, theirs: match }] : [];
  });
  const isSpent = mine.sampling?.spent_out || theirs.sampling?.spent_out;
  const ending = fixedSamples(mine) !== undefined ? "set" : isSpent ? "spent" : undefined;
  const test: Test = {
    odds,
    minGain: mine.rules?.min_gain,
    ending,
    sameMachine,
    carriesOver: (seeds, gain) => carriesOver(mine, theirs, seeds, gain),
    // Whoever asks for shared rounds vouches for them.
    leastAlone: mine.rules?.pairing === "together" ? 1 : ROUNDS_ALONE,
  };
  // The parts of a suite share its chance equally.
  const parts = mine.part?.among ?? 1;
  const among = sharersOf(
    mine.near ? mine : theirs,
    pairs.map((pair) => pair.mine.name),
  );
  const before = starts.map(
    (start) =>
      new Map(namedAsIn(other, agentIn(start.audit, mine.agent)?.measurements ?? []).map((one) => [one.name, one])),
  );
  const changes = pairs.map((pair, n) => {
    const many = parts * (among[n] as number);
    const samples = comparable(
      [pair.mine, pair.theirs],
      before.map((byName) => byName.get(pair.mine.name)),
    );
    return { ...changeOf(...samples, { ...test, odds: many > 1 ? 2 * many * odds : odds }), ...pair };
  });
  return { changes, overall: changes.length > 1 ? meanOf(changes, { ...test, odds: 2 * parts * odds }) : changes[0] };
}

const SIDES: Record<Finding, number> = { better: 1, worse: -1, same: 0, unsettled: 0 };

/** Better if something is and nothing is worse. With both, it is a trade-off that the mean decides. */
export function sideOnChanges({ changes, overall }: Changes): number {
  const sides = new Set([...changes, ...(overall ? [overall] : [])].map(({ finding }) => SIDES[finding]));
  if (sides.has(1) && sides.has(-1)) return SIDES[overall?.finding ?? "same"];
  return Number(sides.has(1)) - Number(sides.has(-1));
}

/** For a judge that measures nothing. */
export function sideOnScores(mine: AgentResult, theirs: AgentResult, points: number): number {
  const onTests = isOpinion(mine) ? undefined : sideOnTests(mine, theirs);
  const band = mine.rules?.noise ?? (onTests === undefined ? (mine.noise ?? NOISE_POINTS) : 0);
  if (Math.abs(points) < band) return 0;
  if (onTests !== undefined) return onTests;
  if (!isOpinion(mine) || gaveNoResult(mine) || gaveNoResult(theirs)) return Math.sign(points);
  const [ahead = [], behind = []] = points > 0 ? [mine.samples, theirs.samples] : [theirs.samples, mine.samples];
  return Math.min(...ahead) > Math.max(...behind) ? Math.sign(points) : 0;
}
