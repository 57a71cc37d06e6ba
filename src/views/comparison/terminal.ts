import { verdictOf } from "../../base/text/grades.ts";
import { points, quote } from "../../base/text/words.ts";
import type { Comparison } from "../../ledger/schemas/comparison.ts";
import { align, columnWidths, hanging, pad, wrap } from "../layout.ts";
import { inline, paintFor, type Style } from "../style.ts";
import { answerLines, verdictLines } from "./lines.ts";
import { columnsOf, compositeChange, diffText, judgeRows, type TableCell } from "./table.ts";

const NAME_WIDTH = 22;

const LABEL_WIDTH = 40;

function cellLines(
  { value, change, tone, detail, isBest, failed }: TableCell,
  valueWidth: number,
  style: Style,
): string[] {
  const paint = { good: style.green, bad: style.red, quiet: style.dim }[tone ?? "quiet"];
  const mark = failed ? style.red(" ✗") : isBest ? style.yellow(" ★") : "";
  const lead = change ? `${value && `${pad(inline(value), valueWidth)}  `}${paint(change)}` : inline(value);
  return [lead + mark, ...(detail ? wrap(inline(detail), style.width && NAME_WIDTH).map(style.dim) : [])];
}

/** Sections of rows of cells of lines; the first cell of a row is its label. */
function gridOf(comparison: Comparison, style: Style): string[][][][] {
  const winner = comparison.recommendation === "continue" ? null : comparison.winner;
  const columns = columnsOf(comparison);
  const name = (text: string, width = NAME_WIDTH): string[] => wrap(inline(text), style.width && width);
  const head = columns.map(({ column, isBaseline }) => [
    ...(isBaseline ? ["baseline", ...name(column.name).map(style.dim)] : name(column.name).map(style.bold)),
    ...(column.uncommitted ? [style.dim("with uncommitted work")] : []),
    ...(column.origin === "measured" ? [] : [style.dim(column.origin)]),
  ]);
  const rows = judgeRows(comparison);
  const valueWidths = columnWidths(rows.map(({ cells }) => cells.map(({ value, change }) => (change ? value : ""))));
  const labelWidth = Math.max(NAME_WIDTH, Math.min(LABEL_WIDTH, (style.width ?? 0) - 56));
  const judges = rows.map(({ label, isPart, isGate, cells }) => [
    name(isGate ? `${label} (gate)` : label, labelWidth).map((line) => (isPart ? `  ${line}` : line)),
    ...cells.map((cell, n) => cellLines(cell, valueWidths[n] ?? 0, style)),
  ]);
  const composites = columns.map(({ column, isBaseline }) => [
    [
      paintFor(
        style,
        column.failed_gates.length > 0 ? "FAIL" : verdictOf(column.composite),
      )(style.bold(points(column.composite))),
      compositeChange(comparison, column),
      !isBaseline && column.name === winner && style.yellow("★"),
    ]
      .filter(Boolean)
      .join(" "),
    ...(column.failed_gates.length > 0 ? [style.red("failed a gate")] : []),
  ]);
  const diffs = columns.some(({ column }) => column.diff)
    ? [[["diff"], ...columns.map(({ column }) => [diffText(column)])]]
    : [];
  const totals =
    comparison.answer || comparison.partial ? [] : [[[[style.bold("composite")], ...composites], ...diffs]];
  return [[[[""], ...head]], judges, ...totals];
}

/** Candidates that do not fit the terminal go on in another table below. */
export function tablesOf(comparison: Comparison, style: Style): string[] {
  const linesOf = (row: string[][]): string[][] =>
    Array.from({ length: Math.max(...row.map((cell) => cell.length)) }, (_, line) =>
      row.map((cell) => cell[line] ?? ""),
    );
  const blocks = gridOf(comparison, style).map((section) => section.flatMap(linesOf));
  const widths = columnWidths(blocks.flat());
  const span = (page: number[]): number => page.reduce((sum, column) => sum + (widths[column] ?? 0) + 2, -2);
  const pages = [[0]];
  for (let column = 1; column < widths.length; column++) {
    const page = pages.at(-1) as number[];
    if (page.length > 1 && span([...page, column]) > (style.width ?? Infinity)) pages.push([0, column]);
    else page.push(column);
  }
  return pages.map((page) => {
    const rule = style.dim("─".repeat(span(page)));
    const drawn = blocks.map((block) =>
      align(
        block.map((line) => page.map((column) => line[column] ?? "")),
        page.map((column) => widths[column] ?? 0),
      ).filter(Boolean),
    );
    return drawn.flatMap((lines, n) => (n > 0 && lines.length > 0 ? [rule, ...lines] : lines)).join("\n");
  });
}

export function renderComparison(comparison: Comparison, style: Style, showNext = true): string {
  const { recommendation, baseline, branches } = comparison;
  const { winner, why, notes, verdict } = verdictLines(comparison);
  const paint = { merge: style.green, hybrid: style.cyan, continue: style.yellow }[recommendation];
  const line = (label: string, text: string): string => hanging(label.padEnd(9), inline(text), style.width);
  const fork = branches.find(({ name, hypothesis, diff }) => name === comparison.winner && hypothesis !== null && diff);
  const tables = tablesOf(comparison, style).join("\n\n");
  const isPaired = comparison.judges.some(({ measurements = [] }) =>
    measurements.some(({ cells }) => cells.some(({ pairing }) => pairing === "together")),
  );
  const legend = [
    tables.includes("★") && "★ best beyond noise",
    baseline && "changes are from the baseline",
    / \[-?\d/.test(tables) && "[ ] 95% interval, of ratios taken round by round",
    isPaired && "values are from a few runs alone; changes are from runs side by side, which vary less",
    tables.includes("≈") && "≈ within noise",
  ];
  const top = [tables, ...wrap(legend.filter(Boolean).join("   "), style.width).map(style.dim), ""];
  const noted = notes.map(([label, text]) =>
    line(label, text).replace(label, label === "Risk" || label === "Note" ? style.yellow : style.red),
  );
  const next =
    showNext && recommendation === "merge" && fork
      ? [`Next     mise run bc:merge ${inline(quote(fork.name))}${fork.uncommitted ? " --commit" : ""}`]
      : [];
  const answers = answerLines(comparison).map(({ label, word, text }) =>
    line(label, text).replace(
      word,
      style.bold((word === "yes" ? style.green : word === "no" ? style.red : style.yellow)(word)),
    ),
  );
  if (comparison.partial)
    return [...top, line("Partial", "These are the results so far, and no verdict."), ...answers].join("\n");
  // Neither line can tell of a judge that is no gate and measures nothing.
  const hasOtherNews = comparison.judges.some(
    ({ required, measurements, gap }) => !required && !measurements?.length && gap !== "noise",
  );
  if (answers.length > 0)
    return [...top, ...noted, ...(hasOtherNews ? [line("Verdict", verdict)] : []), ...next, ...answers].join("\n");
  return [
    ...top,
    line("Winner", winner),
    ...(why ? [line("Why", why)] : []),
    ...noted,
    line("Verdict", verdict).replace(recommendation, paint(style.bold(recommendation))),
    ...next,
  ].join("\n");
}
