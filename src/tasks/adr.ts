import { decisionOf, saveRecord } from "../operations/report/index.ts";
import { renderRecord } from "../views/adr/record.ts";
import { inline } from "../views/style.ts";
import { text, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Write a comparison up as a decision record",
  details: [
    "The record lists the options, their measurements and scores, the risks and the decision, with a diagram.",
    "Its status is Accepted if an option has been merged, Rejected if all were abandoned, and otherwise Proposed.",
    "So write it after the merge. Inside a fork, an uncommitted record counts as a change to that fork.",
    "The default name has the comparison's date in UTC, and its group or its first three candidates.",
    "If a different record has that name, the new one gets a suffix such as -2. With --out, the task refuses.",
  ],
  args: { comparison: text("comparison", "The id of a comparison; by default the last one", "comparisons") },
  flags: {
    out: text("file", "Where to write it; by default docs/adr/<date>-<slug>.md"),
    force: toggle("Replace an existing record that has different text"),
  },
  async run(options, session) {
    const project = await session.project();
    const decision = decisionOf(project, options.comparison);
    return saveRecord(project, decision, renderRecord(decision), options);
  },
  view: ({ path }) => inline(path),
});
