// The hunks of one step that carry its change.
import { count } from "../../base/text/words.ts";
import type { PinnedPanel } from "../../engine/panels.ts";
import { toolCommit } from "../../git/commits.ts";
import type { Git } from "../../git/git.ts";
import { isBenchmark } from "../../judges/yardstick/files.ts";
import { exemptionOf, type Hunk, hunksBetween, isLockfile, textOf, treeWith, unitsOf } from "../trim/index.ts";
import { short } from "./commits.ts";
import { carriersOf } from "./search/carriers.ts";
import type { Followed } from "./search/lab.ts";
import type { FoundStep } from "./search/steps.ts";
import type { Bisecting } from "./session.ts";

interface Carrier {
  file: string;
  /** In the step's commit. A change to a whole file has line 1. */
  line: number;
  text: string;
}

export interface Hunks {
  hunks: Carrier[];
  /** False if the change is only known to be among them. */
  narrowed: boolean;
}

/** None, if no part of the diff could be confirmed. */
export async function hunksOf(
  git: Git,
  session: Bisecting,
  panel: PinnedPanel,
  followed: Followed,
  step: FoundStep,
): Promise<Hunks> {
  const { from, commit } = step;
  const hunks = await hunksBetween(git, from, commit, isLockfile);
  const isReplaced = ({ path }: Hunk): boolean => isBenchmark(path) || panel.isPinned(path);
  const likely = unitsOf(hunks, (hunk) => exemptionOf(hunk, panel.isPinned) !== undefined);
  const units = likely.length > 0 ? likely : unitsOf(hunks, isReplaced);

  const commitWith = async (kept: number[]): Promise<string> => {
    const dropped = new Set(units.flatMap((unit, id) => (kept.includes(id) ? [] : unit.hunks)));
    const left = hunks.filter((hunk) => !dropped.has(hunk));
    const tree = await treeWith(git, from, left);
    session.doing(`trying ${left.length} of ${count(hunks.length, "hunk")} of ${short(commit)}`);
    const key = `commit ${tree}`;
    const known = session.memory.recall<string>(key);
    const made =
      known && (await git.find(["cat-file", "-t", known])) ? known : await toolCommit(git, tree, [from], "A trial");
    session.memory.note(key, made);
    return made;
  };
  const { ids, isNarrowed } =
    units.length < 2 ? { ids: [0], isNarrowed: true } : await carriersOf(session, followed, step, units, commitWith);
  const found = hunks
    .filter((hunk) => ids.some((id) => units[id]?.hunks.includes(hunk)))
    .map((hunk) => ({ file: hunk.path, line: hunk.line ?? 1, text: textOf(hunk) }));
  return { hunks: found, narrowed: isNarrowed };
}
