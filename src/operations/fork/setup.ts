import { join } from "node:path";
import { BcError, isSetback } from "../../base/errors.ts";
import { discard, writeAtomic } from "../../base/files.ts";
import { quote } from "../../base/words.ts";
import { environmentIn, type ForkSummary, summaryOf } from "../../engine/environment.ts";
import { folderOf } from "../../engine/find.ts";
import type { Project } from "../../engine/project.ts";
import type { Fork } from "../../ledger/journal/history.ts";
import { whileRunning } from "../../ledger/running.ts";
import { runSetup } from "../../workspace/setup.ts";

export interface ReadyFork extends ForkSummary {
  /** The setup commands that ran. */
  setup: string[];
}

/** The file that is there while a fork's last setup is one that failed. */
export const setupFailureOf = ({ store }: Project, { id }: Fork): string => join(store, "logs", id, "setup.failed");

/** Runs a fork's setup if `wanted`; unset, it runs unless the code came from a remote. A failure keeps the fork. */
export async function setUpFork(project: Project, fork: Fork, wanted?: boolean): Promise<ReadyFork> {
  const summary = summaryOf(project, fork);
  const retry = `mise run bc:setup ${quote(fork.name)}`;
  if (wanted === undefined && !fork.trusted)
    project.report.info(`This code came from a remote, so its setup was not run. To run it:  ${retry}`);
  if (!(wanted ?? fork.trusted)) return { ...summary, setup: [] };
  const folder = folderOf(fork);
  const job = {
    git: project.git.at(folder),
    subject: fork.name,
    log: join(project.store, "logs", fork.id, "setup.log"),
  };
  try {
    const env = await environmentIn(project, fork);
    const run = () => runSetup(project, { ...job, env, workspacePackage: fork.made.workspace });
    discard(setupFailureOf(project, fork));
    return { ...summary, setup: await whileRunning(project.store, { fork: fork.id, kind: "setup" }, run) };
  } catch (error) {
    if (!isSetback(error)) throw error;
    writeAtomic(setupFailureOf(project, fork), "");
    throw new BcError(
      "setup-failed",
      `${error.message}\nThe fork ${fork.name} is kept, in ${folder}.`,
      `Mend that, then retry:  ${retry}`,
    );
  }
}
