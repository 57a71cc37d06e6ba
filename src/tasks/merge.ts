import { policyFrom } from "../engine/policy.ts";
import type { Fork } from "../ledger/journal/history.ts";
import { chooseWinner, merge } from "../operations/merge/index.ts";
import { renderMerge } from "../views/forks.ts";
import { dryRun, text, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Merge the winner, and archive the losers",
  details: [
    "The fork needs current results from bc:rank or bc:audit, in which every required check passed.",
    "Without --panel or BC_PANEL any panel's results count, but a failure in the usual panel still blocks it.",
    "A conflict exits 3. If the target has moved, the merged result is tested first, and a failure exits 4.",
  ],
  args: { name: text("name", "The fork; by default the last comparison's winner", "forks") },
  flags: {
    into: text("branch", "The branch to merge into; by default the one that the fork came from"),
    squash: toggle("Merge it as one ordinary commit"),
    commit: toggle("First commit the fork's uncommitted changes"),
    message: text("text", "The commit message"),
    keepLosers: toggle("Leave the other forks active"),
    noCleanup: toggle("Leave every worktree in place"),
    force: toggle("Merge even if the results are out of date or a required check failed; this is recorded"),
    panel: text("panel", "Use only the results from panels/<panel>.yaml"),
    dryRun,
  },
  async run({ name, ...options }, session) {
    const project = await session.project();
    let fork: Fork;
    try {
      fork = chooseWinner(project, name);
    } catch (error) {
      if (name !== undefined) throw error;
      fork = chooseWinner(project, await session.pickFork(error));
    }
    return merge(project, fork, { ...options, policy: policyFrom(options) });
  },
  view: renderMerge,
});
