import type { EventOf } from "./events.ts";
import { addTo, promote } from "./fold-steps.ts";
import type { Fork, History } from "./history.ts";

/** The forks of a merged fork followed it to its target. They hold its commits, so they go back with it. */
function takeBackForks(history: History, winner: Fork, target: string): void {
  const isChild = ({ made }: Fork): boolean => made.source === winner.made.branch || made.source === winner.branch;
  const forks = history.forksOf.get(target) ?? [];
  history.forksOf.delete(target);
  for (const fork of forks) {
    if (isChild(fork)) fork.source = winner.branch;
    addTo(history.forksOf, fork.source, fork);
  }
}

export function foldUndo(history: History, event: EventOf<"undo">): void {
  const { branch, commit, base } = event;
  const winner = history.forks.get(event.fork);
  history.steps.push(event);
  history.tips.set(branch, event.id);
  if (!winner || (winner.merge && winner.merge.id !== event.merge)) return;
  const landed = winner.merge?.audit;
  Object.assign(winner, { status: "active", merge: null, restored: true, touchedAt: event.at });
  winner.reverted = { commit, base };
  takeBackForks(history, winner, branch);
  const audit = history.audits.get(event.audit ?? "");
  if (audit) promote(history, branch, audit, true);
  else if (landed && history.latest.get(branch)?.id === landed) {
    history.latest.delete(branch);
    // The score stays in the list, as no branch's.
    for (const tally of history.tally) if (tally.id === landed) tally.branch = "";
  }
}
