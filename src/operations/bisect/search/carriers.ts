// The parts of one step's diff that carry its change, by trim's search. Trim has to keep nine tenths of a gain, which
// for a small step takes dozens of rounds a trial. Here a rougher answer will do, from the noise that is known by now.
import type { Audited } from "../../../verdict/audited.ts";
import { OutOfBudget, search, type Unit } from "../../trim/index.ts";
import { compare, lacks, type Shift } from "./findings.ts";
import type { Followed, Lab } from "./lab.ts";

/** Fresh rounds have to prove at least this share of the step on the chosen units. They stop early, so their size is rough. */
const CONFIRMED_SHARE = 1 / 2;

/** `commitWith` makes a commit of these units alone. There are none if no part of the diff could be confirmed. */
export async function carriersOf<S extends Audited>(
  lab: Lab<S>,
  followed: Followed,
  step: Shift & { from: string; commit: string },
  units: Unit[],
  commitWith: (kept: number[]) => Promise<string>,
): Promise<number[]> {
  const { from, commit, gain } = step;
  const lost = { gain: followed.name };
  let latestCare = 0;
  const { kept, reasons, proof, ending } = await search(
    units,
    {
      async trial(kept, care) {
        latestCare = care;
        const isLost = kept.length === 0 || (await lacks(lab, followed, [commit, await commitWith(kept)], step, care));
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
  if (ending === "budget") throw new OutOfBudget();
  if (ending === "unconfirmed" && !proof) return [];
  // The others only let it run.
  const carrying = kept.filter((id) => reasons.get(id)?.gain !== undefined);
  return carrying.length > 0 ? carrying : kept;
}
