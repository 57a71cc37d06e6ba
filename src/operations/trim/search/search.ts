// Quick looks steer the search, and only a confirmation ends it. It does no I/O, so it can be simulated.
// After a failed confirmation it starts again with more rounds, and also watches any judge that got worse. After three
// searches it falls back to a larger set, or the whole diff.
import { MOST_CARE } from "../../../stats/index.ts";
import { Reduction, type TrialOutcome, type Unit } from "./reduce.ts";

/** Thrown by a trial, to end the search with what it has. */
export class OutOfBudget extends Error {}

/** Why a confirmation failed. With `isFinal`, more careful trials would not have seen it either. */
export interface Refusal {
  refused: string;
  isFinal?: boolean;
}

export interface Judges<Proof> {
  /** A quick look at these units alone. The more `care`, the more rounds it may take. */
  trial(kept: number[], care: number, explains: boolean): Promise<TrialOutcome>;
  /** Fresh rounds, by the full rules. */
  confirm(kept: number[]): Promise<{ proof: Proof } | Refusal>;
}

/** What is known of each set. The search is deterministic, so with this it comes back to where it stopped. */
export interface Memory {
  recall<T>(key: string): T | undefined;
  note(key: string, found: unknown): void;
}

export interface SearchResult<Proof> {
  kept: number[];
  reasons: Map<number, TrialOutcome>;
  /** Undefined if no part of the diff was confirmed, and so all of it is kept. */
  proof: Proof | undefined;
  /** `unconfirmed`: a smaller set passed its trials, and then failed its confirmation. */
  ending: "complete" | "budget" | "unconfirmed";
}

/** How many confirmations go into finding a larger set that holds, when the smallest does not. */
const RETREATS = 3;

/** Like `0-11,14`. */
const keyOf = (ids: number[]): string =>
  ids.map((id, n) => (ids[n - 1] !== id - 1 ? `,${id}` : ids[n + 1] !== id + 1 ? `-${id}` : "")).join("");

/** The fewest units that it can find and confirm. */
export async function search<Proof>(
  units: Unit[],
  judges: Judges<Proof>,
  memory: Memory,
): Promise<SearchResult<Proof>> {
  const trial = async (kept: number[], care: number, explains: boolean): Promise<TrialOutcome> => {
    const key = `trial ${care} ${keyOf(kept)}`;
    const known = memory.recall<TrialOutcome>(`${key} explained`) ?? memory.recall<TrialOutcome>(key);
    if (known && (!explains || known.gate === undefined || memory.recall(`${key} explained`))) return known;
    const outcome = await judges.trial(kept, care, explains);
    memory.note(explains ? `${key} explained` : key, outcome);
    return outcome;
  };
  const confirm = async (kept: number[], care: number): Promise<{ proof: Proof } | Refusal> => {
    const key = `confirmation ${care} ${keyOf(kept)}`;
    const result = memory.recall<{ proof: Proof } | Refusal>(key) ?? (await judges.confirm(kept));
    memory.note(key, result);
    return result;
  };

  let sets: number[][] = [];
  let ending: SearchResult<Proof>["ending"] = "complete";
  for (let care = 0; care <= MOST_CARE && ending === "complete"; care++) {
    const reduction = new Reduction(units, (kept, explains) => trial(kept, care, explains));
    try {
      await reduction.run();
    } catch (error) {
      if (!(error instanceof OutOfBudget)) throw error;
      ending = "budget";
    }
    const { kept, reasons, trail } = reduction;
    if (care > 0 && ending === "budget") break;
    if (kept.length === units.length) return { kept, reasons, proof: undefined, ending };
    const result = await confirm(kept, care);
    if ("proof" in result) return { kept, reasons, proof: result.proof, ending };
    sets = trail.slice(1);
    if (result.isFinal) break;
  }

  const best: SearchResult<Proof> = {
    kept: units.map((_, id) => id),
    reasons: new Map(),
    proof: undefined,
    ending: ending === "budget" ? ending : "unconfirmed",
  };
  for (let left = ending === "budget" ? 1 : RETREATS; left > 0 && sets.length > 0; left--) {
    const middle = Math.floor(sets.length / 2);
    const kept = sets[middle] as number[];
    const result = await confirm(kept, MOST_CARE);
    if ("proof" in result) Object.assign(best, { kept, proof: result.proof });
    sets = "proof" in result ? sets.slice(middle + 1) : sets.slice(0, middle);
  }
  return best;
}
