import { changeOf, points, round, signed } from "../base/words.ts";
import type { Comparison } from "../ledger/schemas.ts";
import { columnsOf, diffText } from "./comparison.ts";
import { csvCell, markdown, markdownTable } from "./escape.ts";

/** A row for each judge and a column for each candidate; the best of each row is bold. */
export function scoresInMarkdown(comparison: Comparison): string {
  const { judges, baseline, winner } = comparison;
  const columns = columnsOf(comparison);
  const bold = (text: string, is: boolean): string => (is ? `**${text}**` : text);
  const head = columns.map(({ column: { name, origin }, isBaseline }) =>
    markdown(`${isBaseline ? `baseline (${name})` : name}${origin === "measured" ? "" : `, ${origin}`}`),
  );
  const rows = judges.map((row, n) => [
    `${markdown(row.name)}${row.required ? " (gate)" : ""}`,
    ...columns.map(({ column, cells }) => {
      const cell = cells[n];
      if (!cell) return "";
      const change = cell.change ? ` (${signed(cell.change)}${cell.gap === "noise" ? ", noise" : ""})` : "";
      const notes = [cell.raw, cell.ratio, column.failed_gates.includes(row.name) && "failed"].filter(
        (note) => typeof note === "string" && note,
      );
      return `${bold(points(cell.score), row.winner === column.name)}${change}${notes.length > 0 ? `; ${markdown(notes.join(", "))}` : ""}`;
    }),
  ]);
  const composites = columns.map(({ column, isBaseline }) => {
    const change = baseline && !isBaseline ? ` (${changeOf(column.composite, baseline.composite)})` : "";
    return bold(points(column.composite), !isBaseline && column.name === winner) + change;
  });
  const diffs = columns.some(({ column }) => column.diff)
    ? [["Diff", ...columns.map(({ column }) => diffText(column))]]
    : [];
  return markdownTable([["Judge", ...head], ...rows, ["Composite", ...composites], ...diffs]);
}

export function comparisonInMarkdown(comparison: Comparison): string {
  const { winner, recommendation, advice, key_difference, risks, branches } = comparison;
  const hypotheses = branches.flatMap(({ name, hypothesis }) =>
    hypothesis ? [`- ${markdown(name)}: ${markdown(hypothesis)}`] : [],
  );
  const verdict = [
    `- **Winner:** ${markdown(winner ?? "none")}`,
    ...(key_difference ? [`- **Key differentiator:** ${markdown(key_difference)}`] : []),
    `- **Recommendation:** ${recommendation}. ${markdown(advice)}`,
    ...risks.map((risk) => `- **Risk:** ${markdown(risk)}`),
  ];
  return [
    scoresInMarkdown(comparison),
    verdict.join("\n"),
    ...(hypotheses.length > 0 ? ["Hypotheses:", hypotheses.join("\n")] : []),
  ].join("\n\n");
}

/** The table's shape, with plain numbers in the score rows so that a spreadsheet can chart them. */
export function comparisonInCsv(comparison: Comparison): string {
  const { judges, baseline, winner } = comparison;
  const columns = columnsOf(comparison);
  const row = (
    label: string,
    cell: (column: (typeof columns)[number]) => string | number | null | undefined,
    best?: string | null,
  ) => [label, ...columns.map(cell), best];
  const rows = [
    row("judge", ({ column, isBaseline }) => (isBaseline ? "baseline" : column.name), "winner"),
    ...judges.map((judge, n) => row(judge.name, ({ cells }) => cells[n]?.score, judge.winner)),
    row("composite", ({ column }) => column.composite, winner),
    ...(baseline ? [row("change", ({ column }) => round(column.composite - baseline.composite))] : []),
    ...judges.map((judge, n) => row(`${judge.name} raw`, ({ cells }) => cells[n]?.raw)),
    row("failed gates", ({ column }) => column.failed_gates.join(" ")),
    row("lines changed", ({ column: { diff } }) => diff && diff.insertions + diff.deletions),
    row("hypothesis", ({ column }) => column.hypothesis),
  ];
  return rows.map((cells) => cells.map(csvCell).join(",")).join("\n");
}
