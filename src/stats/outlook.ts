// Whether more rounds could settle an unsettled change, and about how many.
import type { Assessment } from "./compare.ts";
import { roundsNeeded } from "./evidence.ts";
import { CROWDING, EARLY_PROMISE, EDGE_SHARE, EXTRA_PATIENCE, MIN_ROUNDS, PROMISING, STRETCH } from "./thresholds.ts";

/** How much wider an interval has to be to mean the same, for one of so many measurements. */
export const crowding = (among: number): number => 1 + CROWDING * Math.log(among);

export interface Pursuit {
  /** 1 for a gain, and -1 for a loss. */
  side: number;
  /** The least that matters. */
  size: number;
  /** The rounds after which a change that shows no promise is given up. */
  patience: number;
  /** How many measurements are being looked at. */
  among: number;
}

/** A change is pursued while it is too early to say, while it looks real, or while one that matters is not ruled out. */
export function isWorthPursuing(change: Assessment, { side, size, patience, among }: Pursuit): boolean {
  const { finding, rounds, worthwhile } = change;
  if (finding !== "unsettled") return false;
  if (rounds < MIN_ROUNDS) return true;
  const [likely, margin] = [side * change.gain, change.high - change.gain];
  const clarity = likely / margin / crowding(among);
  const isRuledOut = likely + STRETCH * margin < Math.max(size, worthwhile);
  if (isRuledOut && !(clarity > 1)) return false;
  return rounds < (clarity > PROMISING ? EXTRA_PATIENCE : 1) * patience;
}

/** Whether a change stands out from its noise, or is large. */
export function looksReal({ gain, high, rounds }: Assessment, among: number): boolean {
  const margin = high - gain;
  const least = rounds < MIN_ROUNDS ? Math.min(EARLY_PROMISE, margin) : Math.min(2 * EARLY_PROMISE, PROMISING * margin);
  return Math.abs(gain) > crowding(among) * least;
}

/** Whether its interval leaves out zero. Among many, some do by luck, but a few rounds of those alone cost little. */
export const standsOut = ({ low, high, rounds }: Assessment): boolean => rounds >= MIN_ROUNDS && (low > 0 || high < 0);

/** For choosing among changes with like noise: the larger, the likelier it is to be real. */
export const promiseOf = ({ gain, rounds }: Assessment): number => Math.abs(gain) * Math.sqrt(rounds);

/** About how many rounds in all would prove this change or rule it out, if it is as it seems. */
export function roundsToSettle({ gain, high, rounds, worthwhile, standard }: Assessment): number {
  const fewest = Math.max(roundsNeeded(standard.odds), rounds + 1);
  if (rounds < MIN_ROUNDS) return fewest;
  // A margin is about two standard errors, and shrinks with the root of the rounds.
  const deviation = ((high - gain) / 2) * Math.sqrt(rounds);
  const [size, least] = [Math.abs(gain), Math.log1p(standard.minGain)];
  const toProve = (2 * Math.log(standard.odds * fewest)) / Math.log1p(((size - EDGE_SHARE * least) / deviation) ** 2);
  const toRuleOut = ((2 * deviation) / Math.max(0, worthwhile - size)) ** 2;
  return Math.max(fewest, Math.ceil(Math.min(size >= least ? toProve : Infinity, toRuleOut) || 0));
}
