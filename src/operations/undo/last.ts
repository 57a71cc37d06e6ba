import type { Project } from "../../engine/project.ts";
import type { Event, EventOf } from "../../ledger/journal/events.ts";
import type { Fork } from "../../ledger/journal/history.ts";

/** Something that a task did, and that is still in effect. */
export interface Move {
  kind: "merge" | "abandon" | "clean";
  id: string;
  at: string;
  /** The merge to revert. One made by hand, which `bc:clean` only noticed, is not ours to revert. */
  merge?: EventOf<"merge">;
  /** The forks to bring back, and those that get only their branch back. */
  forks: Fork[];
  branches: Fork[];
}

/** `back` holds the forks that were brought back after `event`. */
function moveOf({ ledger: { history }, repository }: Project, event: Event, back: Set<string>): Move | undefined {
  // A newer fork may have taken the branch's name.
  const still = (ids: string[]): Fork[] =>
    ids
      .flatMap((id) => history.forks.get(id) ?? [])
      .filter((fork) => history.forkOn.get(fork.branch) === fork && !back.has(fork.id));
  const move = (kind: Move["kind"], forks: Fork[], branches: Fork[] = []): Move | undefined =>
    forks.length + branches.length > 0 ? { kind, id: event.id, at: event.at, forks, branches } : undefined;
  switch (event.type) {
    case "abandon":
      return event.automatic ? undefined : move("abandon", still([event.fork]));
    case "clean": {
      const deleted = still(event.deleted).filter(({ branch }) => !repository.layout.branches.has(branch));
      return move(
        "clean",
        still(event.archived),
        deleted.filter(({ id }) => !event.archived.includes(id)),
      );
    }
    case "merge": {
      if (event.how === "by-hand") return move("clean", still([event.fork]));
      const forks = still([event.fork, ...event.losers.map(({ fork }) => fork)]);
      return { kind: "merge", id: event.id, at: event.at, merge: event, forks, branches: [] };
    }
    default:
      return undefined;
  }
}

/** The newest move of this clone that has not been taken back, by `bc:undo` or by `bc:restore`. */
export function lastMove(project: Project): Move | undefined {
  const back = new Set<string>();
  const undone = new Set<string>();
  for (const event of project.ledger.journal.events.toReversed()) {
    if (event.type === "undo") undone.add(event.merge);
    if (event.type === "restore") back.add(event.fork);
    const move = event.received || undone.has(event.id) ? undefined : moveOf(project, event, back);
    if (move) return move;
  }
  return undefined;
}
