import type { Ranked } from "../operations/audit/index.ts";
import { compareRanked, withPart } from "../operations/compare/index.ts";
import { format, viewComparison } from "./compare.ts";
import { check, comment, conclude } from "./conclude.ts";
import { group, list, measuring, panel, shard, text, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export const rankFlags = {
  base: text("ref", "The version to compare with; by default the common ancestor with the default branch", "forks"),
  group,
  panel,
  ...measuring,
  noTests: toggle("Skip the tests; the change is then never recommended"),
  fresh: toggle("Run every test and benchmark again, and reuse no earlier result"),
  benchFrom: text("ref", "Give every version this ref's benchmark files and the task that runs them", "forks"),
  shard,
};

export default defineTask({
  description: "Say whether a change is better, and whether it still works",
  details: [
    "It runs the tests and benchmarks in temporary copies, until the answer is clear or the time budget runs out.",
    "With no argument and no active fork, it ranks this checkout, uncommitted work included.",
    "Ctrl-C prints the results so far, and the same command continues from there.",
    "A run that has started is finished, even past --budget.",
  ],
  args: {
    refs: list(
      "refs",
      "Forks, branches, commits, or . for this checkout; by default the active forks, if any",
      "forks",
    ),
  },
  flags: {
    ...rankFlags,
    check,
    comment,
    format,
  },
  depends: "_audit",
  run({ check, comment, shard }, session) {
    if (comment && shard) session.context.report.warn("A part posts no comment. Give --comment to compare --join.");
    return conclude(session, { check, comment: comment && !shard }, async () => {
      const ranked = await session.before<Ranked>();
      const project = await session.project();
      return { comparison: withPart(project, ranked, await compareRanked(project, ranked)) };
    });
  },
  view: viewComparison,
});
