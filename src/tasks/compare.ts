import type { Comparison } from "../ledger/schemas/comparison.ts";
import type { Ranked } from "../operations/audit/index.ts";
import { auditable, type CompareOptions, compare, compareRanked, joinReports } from "../operations/compare/index.ts";
import { renderComparison } from "../views/comparison/terminal.ts";
import { comparisonInCsv, comparisonInMarkdown } from "../views/comparison/text.ts";
import type { Style } from "../views/style.ts";
import { check, comment, conclude } from "./conclude.ts";
import { choice, group, list, panel, toggle } from "./declare/fields.ts";
import { defineTask, type Session } from "./declare/task.ts";

export const format = choice("format", ["table", "markdown", "csv"], "How to print it");

export function viewComparison(comparison: Comparison, style: Style, input: { format?: string }): string {
  if (input.format === "markdown") return comparisonInMarkdown(comparison);
  return input.format === "csv" ? comparisonInCsv(comparison) : renderComparison(comparison, style);
}

async function compareNamed(options: CompareOptions, session: Session): Promise<Comparison> {
  const { names, group, panel, runAudits } = options;
  if (runAudits && names.length === 0) {
    const ranked = await session.run<Ranked>("_audit", { group, panel });
    return compareRanked(await session.project(), ranked);
  }
  const records = await session.records();
  const due = runAudits ? await auditable(records, options) : [];
  if (due.length === 0) return compare(records, options);
  await session.run("audit", { names: due, baseline: true, panel });
  return compare(await session.project(), options);
}

export default defineTask({
  description: "Say which fork is better, from results that are already recorded",
  details: [
    "Without --run-audits it runs nothing. To measure and compare in one step, use bc:rank.",
    "Without --panel or BC_PANEL, it takes each fork's newest current results, from any panel.",
  ],
  args: {
    names: list("candidates", "Forks, branches or audit ids; by default this branch's active forks", "candidates"),
  },
  flags: {
    group,
    panel,
    runAudits: toggle("First run the tests and benchmarks where results are missing or out of date"),
    join: toggle("Join the JSON files of rank --shard, given as the candidates, into one answer"),
    check,
    comment,
    format,
  },
  run: (options, session) =>
    conclude(session, options, async () =>
      options.join ? joinReports(session.context, options.names) : { comparison: await compareNamed(options, session) },
    ),
  view: viewComparison,
});
