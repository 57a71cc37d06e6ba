import { resolve } from "node:path";
import type { Event, EventOf } from "./events.ts";
import { foldEntry, foldFile, foldState } from "./fold-adopted.ts";
import { addAudit, addTo, endFork, promote } from "./fold-steps.ts";
import { foldUndo } from "./fold-undo.ts";
import { type Fork, History } from "./history.ts";

function place(history: History, fork: Fork, path: string | null): void {
  fork.path = path;
  fork.local = true;
  if (path !== null) history.everUsed.add(path);
}

function foldFork(history: History, event: EventOf<"fork">): void {
  const fork: Fork = {
    id: event.id,
    name: event.name,
    made: event,
    branch: event.branch,
    source: event.source,
    status: "active",
    reason: null,
    path: null,
    archive: null,
    purged: false,
    audits: [],
    merge: null,
    restored: false,
    local: false,
    trusted: !event.remote && !event.received,
    attempt: null,
    touchedAt: event.at,
  };
  if (!event.received) place(history, fork, event.path);
  history.forks.set(fork.id, fork);
  addTo(history.forksOf, fork.source, fork);
  history.everUsed.add(fork.branch);
  // Two clones may use one branch name; each keeps meaning its own fork by it.
  const rival = history.forkOn.get(fork.branch);
  if (!(event.received && rival?.path)) history.forkOn.set(fork.branch, fork);
  if (event.adopted) {
    fork.audits = [...(history.auditsOn.get(fork.branch) ?? [])];
    for (const audit of fork.audits) audit.fork = fork.id;
    return;
  }
  history.steps.push(event);
  history.tips.set(fork.branch, fork.id);
  history.latest.delete(fork.branch);
  history.auditsOn.delete(fork.branch);
}

function foldAudit(history: History, event: EventOf<"audit">): void {
  const { id, at, branch, fork, commit, tree, panel, label, scores, composite } = event;
  const document = `${id}.json`;
  const origin = "measured";
  const audit = {
    id,
    origin,
    at,
    branch,
    fork,
    commit,
    tree,
    panel,
    label,
    scores,
    composite,
    document,
    run: event,
  } as const;
  addAudit(history, audit);
  if (!event.past) promote(history, branch, audit, true);
  history.steps.push(event);
  history.tips.set(branch, id);
  history.files.set(document, document);
  for (const key in event.references) {
    if (!history.references.has(key)) history.references.set(key, event.references[key] ?? 0);
  }
  const owner = history.forks.get(fork ?? "");
  if (owner && !event.received) owner.trusted = true;
}

/** Forks follow their source branch when it is merged or renamed. */
function retarget(history: History, from: string, to: string): void {
  const forks = history.forksOf.get(from) ?? [];
  history.forksOf.delete(from);
  for (const fork of forks) {
    if (fork.branch !== to) fork.source = to;
    addTo(history.forksOf, fork.source, fork);
  }
}

function foldMerge(history: History, event: EventOf<"merge">): void {
  history.steps.push(event);
  history.tips.set(event.branch, event.id);
  const winner = history.forks.get(event.fork);
  if (winner) {
    Object.assign(winner, { status: "merged", reason: null, merge: event, reverted: undefined, touchedAt: event.at });
    retarget(history, winner.branch, event.branch);
  }
  for (const { fork, reason } of event.losers) endFork(history.forks.get(fork), "abandoned", reason, event.at);
  const landed = history.audits.get(event.audit ?? "");
  if (landed && history.latest.get(event.branch) !== landed) {
    addTo(history.auditsOn, event.branch, landed);
    promote(history, event.branch, landed, true);
  }
}

function foldRename(history: History, { from, to }: EventOf<"rename">): void {
  retarget(history, from, to);
  for (const tally of history.tally) if (tally.branch === from) tally.branch = to;
  const renamed = history.forkOn.get(from);
  if (renamed) renamed.branch = to;
  history.everUsed.add(to);
  for (const byBranch of [history.forkOn, history.tips, history.latest, history.auditsOn] as Map<string, unknown>[]) {
    if (byBranch.has(from)) byBranch.set(to, byBranch.get(from));
    byBranch.delete(from);
  }
}

/** The history is a pure function of the events, in clock order. */
export function fold(events: readonly Event[], root: string, isRecorded: (id: string) => boolean): History {
  const history = new History();
  for (const event of events) {
    const fork = "fork" in event ? history.forks.get(event.fork ?? "") : undefined;
    if (!event.type.startsWith("adopt-")) history.hasOwnEvents = true;
    switch (event.type) {
      case "fork":
        foldFork(history, event);
        break;
      case "audit":
        foldAudit(history, event);
        break;
      case "comparison":
        history.comparisons.push(event);
        history.files.set(`${event.id}.json`, `${event.id}.json`);
        break;
      case "merge":
        foldMerge(history, event);
        break;
      case "undo":
        foldUndo(history, event);
        break;
      case "abandon":
        endFork(fork, "abandoned", event.reason, event.at);
        break;
      case "restore":
        if (fork) Object.assign(fork, { status: "active", reason: null, restored: true, touchedAt: event.at });
        if (fork) history.forkOn.set(fork.branch, fork);
        break;
      case "rename":
        foldRename(history, event);
        break;
      case "place":
        if (fork) place(history, fork, event.path);
        if (fork && event.archive !== undefined) {
          fork.purged = fork.archive !== null && event.archive === null && event.path === null;
          fork.archive = event.archive;
        }
        break;
      case "attempt":
        if (fork) fork.attempt = event;
        break;
      case "attempt-paused":
        if (fork) fork.paused = [...(fork.paused ?? []), event];
        break;
      case "adopt-entry":
        foldEntry(history, event, isRecorded);
        break;
      case "adopt-file":
        foldFile(history, event, isRecorded);
        break;
      case "adopt-state":
        foldState(history, event);
        break;
      case "adopt-timeline":
        history.foreign.list = event.list;
        Object.assign(history.foreign.timeline, event.fields);
        break;
    }
  }
  for (const fork of history.forks.values()) fork.path &&= resolve(root, fork.path);
  return history;
}
