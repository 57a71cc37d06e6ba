import { verdictOf } from "../base/grades.ts";
import { changeOf, count, points, quote, signed, some } from "../base/words.ts";
import type { Cell, Column, Comparison } from "../ledger/schemas.ts";
import { align, columnWidths, hanging, wrap } from "./layout.ts";
import { inline, paintFor, type Style } from "./style.ts";

const NAME_WIDTH = 22;

export const diffText = ({ diff }: Column): string =>
  diff ? `${count(diff.files, "file")} +${diff.insertions} -${diff.deletions}` : "";

/** The baseline first, then the candidates, each with its cell of every row. */
export function columnsOf({
  baseline,
  branches,
  judges,
}: Comparison): { column: Column; isBaseline: boolean; cells: (Cell | null)[] }[] {
  const candidates = branches.map((column, n) => ({
    column,
    isBaseline: false,
    cells: judges.map(({ cells }) => cells[n] ?? null),
  }));
  return baseline
    ? [{ column: baseline, isBaseline: true, cells: judges.map((row) => row.baseline) }, ...candidates]
    : candidates;
}

function changeText({ change, gap }: Cell, style: Style): string {
  if (change === null || (change === 0 && gap === "noise")) return "";
  return gap === "noise"
    ? style.dim(` ≈${signed(change)}`)
    : (change < 0 ? style.red : style.green)(` ${signed(change)}`);
}

/** Rows of lines; the first column holds the labels. */
function gridOf(comparison: Comparison, style: Style): string[][][] {
  const { judges, baseline, recommendation } = comparison;
  const winner = recommendation === "continue" ? null : comparison.winner;
  const columns = columnsOf(comparison);
  const name = (text: string): string[] => wrap(inline(text), style.width && NAME_WIDTH);
  const head = columns.map(({ column, isBaseline }) => [
    ...(isBaseline ? ["baseline", ...name(column.name).map(style.dim)] : name(column.name).map(style.bold)),
    ...(column.origin === "measured" ? [] : [style.dim(column.origin)]),
  ]);
  const rows = judges.map((row, n) => [
    [...name(row.name), ...(row.required ? [style.dim("gate")] : [])],
    ...columns.map(({ column, cells }) => {
      const cell = cells[n];
      if (!cell) return ["-"];
      const mark = column.failed_gates.includes(row.name)
        ? style.red(" ✗")
        : row.winner === column.name
          ? style.yellow(" ★")
          : "";

      const notes = [cell.raw, cell.gap === "noise" && cell.ratio ? `≈ ${cell.ratio}` : cell.ratio].flatMap((note) =>
        note ? name(note).map(style.dim) : [],
      );
      return [`${points(cell.score)}${changeText(cell, style)}${mark}`, ...notes];
    }),
  ]);
  const composites = columns.map(({ column, isBaseline }) => [
    paintFor(style, verdictOf(column.composite))(style.bold(points(column.composite))) +
      (baseline && !isBaseline ? ` ${changeOf(column.composite, baseline.composite)}` : "") +
      (!isBaseline && column.name === winner ? style.yellow(" ★") : ""),
    ...(column.failed_gates.length > 0 ? [style.red("failed a gate")] : []),
  ]);
  const diffs = columns.some(({ column }) => column.diff)
    ? [[["diff"], ...columns.map(({ column }) => [diffText(column)])]]
    : [];
  return [[[""], ...head], ...rows, [[style.bold("composite")], ...composites], ...diffs];
}

/** Candidates that do not fit the terminal go on in another table below. */
function tablesOf(comparison: Comparison, style: Style): string[] {
  const blocks = gridOf(comparison, style).map((row) =>
    Array.from({ length: Math.max(...row.map((cell) => cell.length)) }, (_, line) =>
      row.map((cell) => cell[line] ?? ""),
    ),
  );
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
    return drawn
      .flatMap((lines, n) => (n === 1 || n === comparison.judges.length + 1 ? [rule, ...lines] : lines))
      .join("\n");
  });
}

export function renderComparison(comparison: Comparison, style: Style, showNext = true): string {
  const { winner, recommendation, advice, key_difference, risks, baseline, judges, branches } = comparison;
  const paint = { merge: style.green, hybrid: style.cyan, continue: style.yellow }[recommendation];
  const line = (label: string, text: string): string => hanging(label.padEnd(9), inline(text), style.width);
  const decisive = judges.filter((row) => row.gap === "decisive" && row.winner === winner).map(({ name }) => name);
  const fork = branches.find(({ name, diff }) => name === winner && diff);
  const legend = ["★ best beyond noise", ...(baseline ? ["+/- against the baseline", "≈ within noise"] : [])].join(
    "   ",
  );
  const verdict = [
    line(
      "Winner",
      winner === null ? "none" : `${winner}${recommendation === "continue" ? ", but not a clear one" : ""}`,
    ),
    ...(key_difference
      ? [line("Why", `${key_difference}${decisive.length > 0 ? `; decisive on ${some(decisive, 8)}` : ""}`)]
      : []),
    ...risks.map((risk) => line("Risk", risk).replace("Risk", style.yellow("Risk"))),
    line("Verdict", `${recommendation}: ${advice}`).replace(recommendation, paint(style.bold(recommendation))),
    ...(showNext && recommendation === "merge" && fork
      ? [`Next     mise run bc:merge ${inline(quote(fork.name))}${fork.uncommitted ? " --commit" : ""}`]
      : []),
  ];
  return (
    [...tablesOf(comparison, style), style.dim(legend)].join("\n\n").replace(/\n\n(?=[^\n]*$)/, "\n") +
    `\n\n${verdict.join("\n")}`
  );
}
