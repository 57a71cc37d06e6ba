import { choice, group, list, panel, toggle } from "../cli/fields.ts";
import { defineTask } from "../cli/task.ts";
import { compare } from "../engine/compare.ts";
import type { Comparison } from "../ledger/formats.ts";
import { renderComparison } from "../views/comparison.ts";
import { comparisonInCsv, comparisonInMarkdown } from "../views/comparison-text.ts";
import type { Style } from "../views/style.ts";

export const format = choice("format", ["table", "markdown", "csv"], "How to print it");

export function viewComparison(comparison: Comparison, style: Style, input: { format?: string }): string {
  if (input.format === "markdown") return comparisonInMarkdown(comparison);
  return input.format === "csv" ? comparisonInCsv(comparison) : renderComparison(comparison, style);
}

export default defineTask({
  description: "Say which fork is better, and whether the gap is real",
  args: {
    names: list("candidates", "Forks, branches or audit ids; with none, this branch's active forks", "candidates"),
  },
  flags: { group, panel, runAudits: toggle("First run the audits that are missing or stale"), format },
  run: async (options, session) => compare(await session.records(), options),
  view: viewComparison,
});
