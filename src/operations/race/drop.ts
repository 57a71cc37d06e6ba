import { latestOf } from "../../engine/find.ts";
import type { Project } from "../../engine/project.ts";
import { refreshLayout } from "../../git/repository.ts";
import type { Fork } from "../../ledger/journal/history.ts";
import { abandonEvent, archiveOrLeave } from "../archive/index.ts";

/** Ends an attempt that cannot win, keeping its work. */
export async function dropAttempt(project: Project, fork: Fork, reason: string): Promise<void> {
  if (latestOf(project, fork).status !== "active") return;
  await project.ledger.record(abandonEvent(project, fork, reason));
  await refreshLayout(project.repository);
  await archiveOrLeave(project, latestOf(project, fork));
}

/** Adds to an ended attempt's record what was learnt later. */
export async function amendAttempt(project: Project, fork: Fork, news: { failure: string } | { same_as: string }) {
  const { attempt } = latestOf(project, fork);
  if (!attempt) return;
  const { v, id, seq, at, ...known } = attempt;
  await project.ledger.record({ ...known, ...news });
}

/** Drops an attempt whose command succeeded, and that fails only now. */
export async function failAttempt(project: Project, fork: Fork, failure: string): Promise<void> {
  await amendAttempt(project, fork, { failure });
  await dropAttempt(project, fork, failure);
}
