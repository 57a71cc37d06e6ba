import { policyFrom } from "../engine/policy.ts";
import type { Comparison } from "../ledger/schemas/comparison.ts";
import { ship } from "../operations/merge/index.ts";
import { shipChallenged } from "../operations/probe/index.ts";
import { shipTrimmed } from "../operations/trim/index.ts";
import { renderShipped } from "../views/races.ts";
import { allow, challenge, dryRun, group, measuring, panel, text, tieBreak, toggle, trim } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Rank the forks, and merge the winner if there is a clear one",
  details: ["It exits 4 unless the recommendation is merge. A dry run still measures, and records the results."],
  flags: {
    group,
    panel,
    ...measuring,
    allow,
    tieBreak,
    commit: toggle("First commit the winner's uncommitted changes"),
    message: text("text", "The merge's commit message"),
    challenge,
    trim,
    dryRun,
  },
  depends: "_rank",
  dependsPost: "_prune",
  async run({ tieBreak, commit, message, trim, budget, allow, dryRun, challenge, group, ...flags }, session) {
    let comparison = await session.before<Comparison>();
    const options = { tieBreak, commit, message, dryRun };
    const project = await session.project();
    if (challenge && dryRun) project.report.info("A leader would be challenged first. A dry run starts no agent.");
    else if (challenge) {
      const rules = { tieBreak, trim, group, budget, allow, policy: policyFrom(flags) };
      comparison = await shipChallenged(project, challenge, comparison, rules);
    }
    return trim ? shipTrimmed(project, comparison, { ...options, budget, allow }) : ship(project, comparison, options);
  },
  view: renderShipped,
});
