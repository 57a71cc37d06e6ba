import type { Audit, Fork, History } from "./history.ts";

export function addTo<T>(lists: Map<string, T[]>, key: string, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

export function addAudit(history: History, audit: Audit): void {
  history.audits.set(audit.id, audit);
  addTo(history.auditsOn, audit.branch, audit);
  const fork = history.forks.get(audit.fork ?? "");
  if (!fork) return;
  fork.audits.push(audit);
  if (audit.run) fork.touchedAt = audit.at;
}

/** Makes an audit a branch's latest. Forks keep their own scores, so only other branches add to the tally. */
export function promote(history: History, branch: string, audit: Audit, counts: boolean): void {
  history.latest.set(branch, audit);
  if (!counts || history.forkOn.get(branch)?.status === "active" || (audit.fork && audit.branch === branch)) return;
  history.tally.push({ id: audit.id, score: audit.composite, at: audit.at, branch });
}

/** A merge is a fact in git, so an abandonment from another clone does not undo it. */
export function endFork(
  fork: Fork | undefined,
  status: "merged" | "abandoned",
  reason: string | null,
  at: string,
): void {
  if (fork?.status === "active") Object.assign(fork, { status, reason, touchedAt: at });
}
