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
