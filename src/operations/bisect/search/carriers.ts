// The parts of one step's diff that carry its change, by trim's search. Trim has to keep nine tenths of a gain, which
// for a small step takes dozens of rounds a trial. Here a rougher answer will do, from the noise that is known by now.
import type { Audited } from "../../../verdict/audited.ts";
import { OutOfBudget, search, type Unit } from "../../trim/index.ts";
import { compare, lacks, type Shift } from "./findings.ts";
import type { Followed, Lab } from "./lab.ts";

/** Fresh rounds have to prove at least this share of the step on the chosen units. They stop early, so their size is rough. */
const CONFIRMED_SHARE = 1 / 2;

/** One hunk of a thousand takes far fewer. A rewrite whose hunks work only together would take hundreds, for nothing. */
const MOST_TRIALS = 60;

export interface Carrying {
  ids: number[];
  /** False if the trials ran out, so that the change is only known to be among these. */
  isNarrowed: boolean;
}

/** `commitWith` makes a commit of these units alone. There are none if no part of the diff could be confirmed. */
export async function carriersOf<S extends Audited>(
  lab: Lab<S>,
  followed: Followed,
  step: Shift & { from: string; commit: string },
  units: Unit[],
  commitWith: (kept: number[]) => Promise<string>,
): Promise<Carrying> {
  const { from, commit, gain } = step;
  const lost = { gain: followed.name };
  let latestCare = 0;
  const trials = (): number => lab.memory.recall<number>(`${commit} trials`) ?? 0;
  const { kept, reasons, proof, ending } = await search(
    units,
    {
      async trial(kept, care) {
        if (trials() >= MOST_TRIALS) throw new OutOfBudget();
        latestCare = care;
        const isLost = kept.length === 0 || (await lacks(lab, followed, [commit, await commitWith(kept)], step, care));
        lab.memory.note(`${commit} trials`, trials() + 1);
        return isLost === null ? { gate: followed.judge.name } : isLost ? lost : {};
      },
      async confirm(kept) {
        const pair = [from, await commitWith(kept)];
        const found = await compare(lab, followed, pair, CONFIRMED_SHARE * Math.abs(gain), latestCare);
        return found?.isProven && found.gain / gain >= CONFIRMED_SHARE ? { proof: true } : { refused: "not proven" };
      },
    },
    {
      recall: (key) => lab.memory.recall(`${commit} ${key}`),
      note: (key, found) => lab.memory.note(`${commit} ${key}`, found),
    },
  );
  if (ending === "budget" && trials() < MOST_TRIALS) throw new OutOfBudget();
  if (ending === "budget") return { ids: kept, isNarrowed: false };
  if (ending === "unconfirmed" && !proof) return { ids: [], isNarrowed: true };
  // The others only let it run.
  const carrying = kept.filter((id) => reasons.get(id)?.gain !== undefined);
  return { ids: carrying.length > 0 ? carrying : kept, isNarrowed: true };
}
