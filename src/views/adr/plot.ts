import type { Comparison } from "../../ledger/schemas/comparison.ts";
import { type Axis, axisFor, type Span } from "../comparison/intervals.ts";
import { columnsOf, judgeRows } from "../comparison/table.ts";
import { align } from "../layout.ts";
import { inline } from "../style.ts";

/** Characters on each side of zero. */
const SIDE = 18;

const placeOf = (at: number): number => SIDE + Math.round(at * SIDE);

const blank = (): string[] => Array(2 * SIDE + 1).fill(" ");

function bar(span: Span, isProven: boolean, axis: Axis): string {
  const [from = 0, at = 0, to = 0] = span.map((size) => placeOf(axis.place(size)));
  const cells = blank().fill("─", from, to + 1);
  cells[SIDE] = from <= SIDE && SIDE <= to ? "┼" : "│";
  cells[at] = isProven ? "●" : "○";
  return cells.join("");
}

function scale({ marks }: Axis): string {
  const cells = blank();
  for (const { at, label } of marks) {
    const start = Math.max(0, Math.min(cells.length - label.length, placeOf(at) - Math.floor(label.length / 2)));
    cells.splice(start, label.length, ...label);
  }
  return cells.join("");
}

/** Each option's changes as bars around zero; empty where nothing was measured. */
export function intervalsInText(comparison: Comparison): string {
  const rows = judgeRows(comparison);
  const axis = axisFor(
    rows.flatMap(({ cells }) => cells.flatMap(({ span }) => (span ? [span] : []))),
    0.3,
  );
  const blocks = columnsOf(comparison).flatMap(({ column }, n) => {
    const lines = rows.flatMap(({ label, isPart, cells }) => {
      const { span, tone, change = "" } = cells[n] ?? {};
      return span ? [[`${isPart ? "    " : "  "}${inline(label)}`, bar(span, tone !== "quiet", axis), change]] : [];
    });
    return lines.length > 0
      ? [[inline(column.name), "", column.failed_gates.length > 0 ? "failed a gate" : ""], ...lines]
      : [];
  });
  const head = [
    ["", `${"← better".padEnd(2 * SIDE - 6)}worse →`],
    ["", scale(axis)],
  ];
  return blocks.length > 0 ? align([...head, ...blocks]).join("\n") : "";
}
