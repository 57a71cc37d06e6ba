import { usageError } from "../base/errors.ts";
import { findFork, forkHere } from "../engine/find.ts";
import { update } from "../operations/update/index.ts";
import { renderUpdated } from "../views/moves.ts";
import { dryRun, forkName, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Update forks with new commits from the branch that they came from",
  details: [
    "It fetches nothing, so pull that branch first. The fork's baseline moves too, so rank the fork again.",
    "Uncommitted work stays as it was, without using the stash. Your hooks and commit signing apply.",
    "A conflict exits 3, and leaves that fork as it was. With --all, the other forks are still updated.",
  ],
  args: { name: forkName },
  flags: {
    all: toggle("Update every active fork that has a worktree"),
    rebase: toggle("Rebase the fork instead of merging into it"),
    dryRun,
  },
  async run({ name, all, ...options }, session) {
    if (all && name !== undefined) throw usageError("Name a fork or give --all, not both.", "");
    const project = await session.project();
    const forks = all
      ? project.ledger.history.activeForks.filter(({ path }) => path)
      : [(name === undefined && forkHere(project)) || findFork(project, name ?? (await session.pickFork()))];
    if (forks.length === 0) project.report.info("There are no active forks to update.");
    return update(project, forks, options);
  },
  view: renderUpdated,
});
