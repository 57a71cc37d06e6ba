import type { Comparison } from "../ledger/schemas.ts";
import { compare } from "../operations/compare/index.ts";
import { renderComparison } from "../views/comparison.ts";
import { comparisonInCsv, comparisonInMarkdown } from "../views/comparison-text.ts";
import type { Style } from "../views/style.ts";
import { choice, group, list, panel, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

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
