import { BcError } from "../base/errors.ts";
import { applyClean, describeClean, planClean } from "../operations/upkeep/index.ts";
import { renderCleaned } from "../views/upkeep.ts";
import { dryRun, duration, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Archive forks whose work has been merged, and free space",
  details: [
    "Archiving loses nothing, so it does not ask. Deleting asks at a terminal, and elsewhere needs --yes.",
    "It also finds forks that you merged, squashed or rebased yourself, unless they have uncommitted work.",
    "It looks for a squash in the first 200 commits of the target that touch the fork's files.",
    "It deletes cached results, kept temporary checkouts, and logs older than 30 days.",
    "Cached installs are deleted too, once no fork is active.",
  ],
  flags: {
    olderThan: duration("age", "Archive the forks that have been idle this long, merged or not"),
    deleteBranches: toggle("Also delete branches that have been merged"),
    purge: toggle("Also delete, for good, the files saved from forks archived earlier"),
    yes: toggle("Do not ask before deleting"),
    dryRun,
  },
  async run({ yes, dryRun, ...options }, session) {
    const project = await session.project();
    const plan = await planClean(project, options);
    if (dryRun) return describeClean(project, plan);
    if (!yes && plan.branches.length + plan.purge.length > 0) {
      const answer = await session.ask(`${renderCleaned(describeClean(project, plan))}\nGo on? [y/N] `);
      if (!/^y(es)?$/i.test(answer ?? "")) {
        throw new BcError(
          "not-confirmed",
          "Deleting was not confirmed. Nothing was changed.",
          "See the plan with --dry-run, then add --yes.",
        );
      }
    }
    return applyClean(project, plan);
  },
  view: renderCleaned,
});
