import type { Comparison } from "../ledger/schemas.ts";
import { ship } from "../operations/merge/index.ts";
import { renderShipped } from "../views/races.ts";
import { allow, dryRun, group, measuring, panel, tieBreak, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Rank the forks, and merge the winner if there is a clear one",
  details: "Exits 4 unless the recommendation is merge. A dry run still records its audits and its comparison.",
  flags: {
    group,
    panel,
    ...measuring,
    allow,
    tieBreak,
    commit: toggle("First commit the winner's uncommitted changes"),
    dryRun,
  },
  depends: "_rank",
  dependsPost: "_prune",
  async run({ tieBreak, commit, dryRun }, session) {
    const comparison = await session.before<Comparison>();
    return ship(await session.project(), comparison, { tieBreak, commit, dryRun });
  },
  view: renderShipped,
});
