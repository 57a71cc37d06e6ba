import { newId } from "../../base/ids.ts";
import { worktreeOf } from "../../engine/find.ts";
import type { Project } from "../../engine/project.ts";
import { listChanges } from "../../git/status.ts";
import type { Draft } from "../../ledger/journal/events.ts";
import type { Fork } from "../../ledger/journal/history.ts";
import { type Archived, archiveFork } from "./archive.ts";
import { obstacleTo } from "./ready.ts";

export interface Abandoned extends Archived {
  status: Fork["status"];
  reason: string | null;
  dry_run: boolean;
  already: boolean;
}

export const abandonEvent = (project: Project, fork: Fork, reason: string, automatic = true): Draft => ({
  type: "abandon",
  id: newId("abandon", project.now()),
  fork: fork.id,
  reason,
  automatic,
});

/** Ends a fork and archives its worktree. For one that has ended, it archives a worktree that was left. */
export async function abandon(
  project: Project,
  fork: Fork,
  given: string | undefined,
  dryRun = false,
): Promise<Abandoned> {
  const active = fork.status === "active";
  const reason = active ? (given ?? "No reason given") : fork.reason;
  const already = !active && !worktreeOf(project, fork);
  const outcome = { status: active ? "abandoned" : fork.status, reason, dry_run: dryRun, already } as const;
  if (!dryRun && !already)
    return {
      ...(await archiveFork(project, fork, active ? [abandonEvent(project, fork, reason ?? "", false)] : [])),
      ...outcome,
    };
  const obstacle = obstacleTo(project, fork);
  if (obstacle) throw obstacle;
  const uncommitted = fork.path ? (await listChanges(project.git.at(fork.path))).length : 0;
  return { name: fork.name, branch: fork.branch, path: fork.path, uncommitted, ignored: 0, left: null, ...outcome };
}
