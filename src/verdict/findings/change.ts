// One measurement of two candidates: which of its samples can be compared, and by which test.
import { mean } from "simple-statistics";
import { isSpeed } from "../../base/text/changes.ts";
import type { Measurement } from "../../ledger/schemas/audit.ts";
import {
  type Assessment,
  compareExact,
  compareFixed,
  comparePaired,
  compareShared,
  compareUnpaired,
  DISPUTED_ODDS,
  MIN_GAIN,
  MIN_ROUNDS,
  type Standard,
} from "../../stats/index.ts";

/** How the samples were taken, and what they have to show. */
export interface Test {
  odds: number;
  minGain: number | undefined;
  /** `set` if the panel fixes the number of rounds, and `spent` if the budget has ended them. */
  ending: "set" | "spent" | undefined;
  sameMachine: boolean;
  /** Whether a gain on a shared core is one alone too, by the rounds alone that have these seeds. */
  carriesOver(seeds: number[], gain: number): boolean;
  /** The rounds alone that shared ones need beside them. */
  leastAlone: number;
}

export interface Change extends Assessment {
  /** The gain in each round that ran both, by seed. */
  gains: Map<number, number>;
  /** The same for rounds on one core, where those can be trusted. */
  together?: Map<number, number>;
  /** The finding and the estimate come from those. */
  isShared?: boolean;
  /** The next round could be one of those. */
  mayShare?: boolean;
}

/** Where the panel fixes the samples, a value is exact if it repeats this often. Two readings of a timer often agree. */
const REPEATS_IF_SET = 3;

/** The gain by which the first rounds alone are judged: it allows the sides to wait a tenth differently. */
const EARLY_ROOM = 0.2;

const repeats = ({ samples }: Measurement): boolean => samples.every((sample) => sample === samples[0]);

const isTiming = ({ unit }: Pick<Measurement, "unit">): boolean => unit === "ns" || unit === "ops/s";

/** A scale on which a step means the same anywhere, and up is better. Zero and negative values have no logarithm. */
function scaleFor(a: Measurement, b: Measurement): (value: number) => number {
  const all = [...a.samples, ...b.samples];
  const sign = a.goal === "lower" ? -1 : 1;
  if (all.every((value) => value > 0)) return (value) => sign * Math.log(value);
  const size = Math.max(Math.abs(a.value), Math.abs(b.value)) || Math.max(...all.map(Math.abs)) || 1;
  return (value) => (sign * value) / size;
}

type Samples = Pick<Measurement, "samples" | "seeds">;

function gainsBetween(a: Samples, b: Samples, scale: (value: number) => number): Map<number, number> {
  const theirs = new Map(b.seeds.map((seed, n) => [seed, b.samples[n] as number]));
  const gains = new Map<number, number>();
  a.seeds.forEach((seed, n) => {
    if (theirs.has(seed)) gains.set(seed, scale(a.samples[n] as number) - scale(theirs.get(seed) as number));
  });
  return gains;
}

/** The gains of the rounds on a shared core, whether or not they can be trusted. */
export const sharedGainsOf = (a: Measurement, b: Measurement): Map<number, number> =>
  a.shared && b.shared ? gainsBetween(a.shared, b.shared, scaleFor(a, b)) : new Map();

/** The gains without those of cold rounds, in which the baseline went first. */
export const fairOf = (gains: Map<number, number>, cold: number[] = []): number[] =>
  [...gains].flatMap(([seed, gain]) => (cold.includes(seed) ? [] : gain));

/** How `a` differs from `b`. */
export function changeOf(a: Measurement, b: Measurement, { odds, ending, sameMachine, ...test }: Test): Change {
  const scale = scaleFor(a, b);
  const gains = gainsBetween(a, b, scale);
  const sides: [number[], number[]] = [a.samples.map(scale), b.samples.map(scale)];
  const fewest = Math.min(a.samples.length, b.samples.length);
  const isExact = fewest > 1 && repeats(a) && repeats(b) && !isTiming(a);
  const usual = { odds, minGain: test.minGain ?? (isExact ? 0 : MIN_GAIN) };
  const [all, fair] = [[...gains.values()], fairOf(gains, a.cold)];

  const assessed = (standard: Standard): Assessment => {
    // A count or a size does not drift, and is the same on any machine.
    const isKnown = ending === "set" ? fewest >= REPEATS_IF_SET : gains.size === 0 && fewest > MIN_ROUNDS;
    if (isExact && isKnown) return compareExact(scale(a.value) - scale(b.value), gains.size, standard);
    if (gains.size === 0) return compareUnpaired(sides, standard, sameMachine);
    if (ending) return compareFixed({ gains: all, fair, sides, wasSet: ending === "set" }, standard);
    return comparePaired(all, standard, fair);
  };
  const alone = { ...assessed(usual), gains };
  if (!isSpeed(a) || gains.size === 0) return alone;
  const together = sharedGainsOf(a, b);
  // Until there are enough rounds alone, shared ones settle nothing, and one slow start must not set them aside.
  const carriesOver = (gain: number): boolean =>
    test.carriesOver([...gains.keys()], gains.size < test.leastAlone ? EARLY_ROOM : gain);
  if (together.size === 0) return { ...alone, mayShare: carriesOver(0) };
  const shared = compareShared([...together.values()], alone, test.leastAlone);
  if (shared) return carriesOver(shared.gain) ? { ...shared, gains, together, isShared: true, mayShare: true } : alone;
  const isDisputed = carriesOver(0) && mean([...together.values()]) * alone.gain < alone.gain ** 2 / 2;
  return isDisputed ? { ...assessed({ ...usual, odds: DISPUTED_ODDS * odds }), gains } : alone;
}

/** Candidate ÷ baseline − 1, for a gain. */
export const ratioFor = (gain: number, goal: Measurement["goal"]): number =>
  Number(Math.expm1(goal === "lower" ? -gain : gain).toPrecision(10)) + 0;

/** The 95% interval of that ratio, where there is one. */
export function intervalOf({ low, high }: Assessment, goal: Measurement["goal"]): [number, number] | null {
  const ends = [low, high].map((end) => ratioFor(end, goal));
  return Number.isFinite(low) && ends.every(Number.isFinite) ? [Math.min(...ends), Math.max(...ends)] : null;
}
