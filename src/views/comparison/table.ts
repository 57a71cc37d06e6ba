// A comparison as rows of plain text, for the terminal and for Markdown. Measurements come first.
import { estimateText, isSpeed, valueText, withoutRepeatedRates } from "../../base/text/changes.ts";
import { changeOf, count, points, signed } from "../../base/text/words.ts";
import type { Cell, ChangeCell, Column, Comparison, MeasurementRow } from "../../ledger/schemas/comparison.ts";
import { type Span, spanOf } from "./intervals.ts";

type JudgeRow = Comparison["judges"][number];

export interface TableCell {
  value: string;
  /** Against the baseline. */
  change?: string;
  tone?: "good" | "bad" | "quiet";
  detail?: string;
  /** The same change, to be plotted. */
  span?: Span;
  isBest?: boolean;
  failed?: boolean;
}

export interface TableRow {
  label: string;
  /** It belongs to the suite in the row above. */
  isPart?: boolean;
  isGate?: boolean;
  cells: TableCell[];
}

/** A suite of up to `whole` measurements is shown whole; of a larger one, the `most` that changed most. */
const AT_A_GLANCE = { whole: 8, most: 20 };

/** A smaller gap between two values and their change hardly shows in three digits. */
const VISIBLE = 0.02;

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

/** Like `8.3× faster`, `5.4% slower [4, 7]` or `same`. */
function findingText(
  { change, interval, finding }: ChangeCell,
  row: Pick<MeasurementRow, "name" | "unit" | "goal">,
): string {
  if (change === null || finding === "same") return finding;
  const isBackwards = finding === "worse" && !isSpeed(row);
  return `${estimateText(change, interval, row)}${finding === "unsettled" || isBackwards ? ` ${finding}` : ""}`;
}

/** Whether the medians of a few runs alone seem to contradict the change, which comes from finer rounds. */
function misleads({ value, change, interval, ranges }: ChangeCell, { baseline }: MeasurementRow): boolean {
  if (!value || !baseline || change === null || !interval || !ranges) return false;
  const seeming = value / baseline - 1;
  return Math.abs(seeming - change) > VISIBLE && (seeming < interval[0] || seeming > interval[1]);
}

const TONES = { better: "good", worse: "bad", same: "quiet", unsettled: "quiet" } as const;

function measurementRow({ baseline }: Comparison, judge: JudgeRow, row: MeasurementRow): TableRow {
  const lacking = (cell: Cell | null | undefined): string => (!judge.mean && cell?.score === 0 && cell.raw) || "-";
  // A judge's only measurement has no row to show its name in, and that name often is its unit.
  const unit = row.unit ?? (judge.mean || row.name === judge.name ? null : row.name);
  const isReference = (n: number): boolean => !baseline && n === row.cells.findIndex(({ value }) => value !== null);
  const misleading = row.cells.find((cell) => misleads(cell, row));
  const textOf = (value: number, range: number[] | undefined): string =>
    [...new Set((misleading && range ? range : [value]).map((one) => valueText(one, unit)))].join(" to ");
  const cells = row.cells.map((cell, n): TableCell => {
    if (cell.value === null) return { value: lacking(judge.cells[n]) };
    const value = textOf(cell.value, cell.ranges?.[1]);
    if (isReference(n) || (baseline && row.baseline === null)) return { value };
    return {
      value,
      change: findingText(cell, row),
      tone: TONES[cell.finding],
      span: spanOf(cell, row.goal),
    };
  });
  const own = row.baseline === null ? lacking(judge.baseline) : textOf(row.baseline, misleading?.ranges?.[0]);
  return {
    label: row.new ? `${row.name} (new)` : row.name,
    isPart: true,
    cells: baseline ? [{ value: own }, ...cells] : cells,
  };
}

/** The mean, then the measurements that changed or that a side lacks, then a count of the rest. */
function suiteRows(comparison: Comparison, judge: JudgeRow, { whole, most }: typeof AT_A_GLANCE): TableRow[] {
  const { measurements = [], mean = [] } = judge;
  const all = withoutRepeatedRates(measurements);
  const before = comparison.baseline ? [{ value: judge.baseline?.raw ?? "" }] : [];
  const measured = judge.cells.map((_, n) => all.some(({ cells }) => cells[n]?.value !== null));
  const size = ({ baseline, cells }: MeasurementRow): number =>
    Math.max(
      comparison.baseline && baseline === null ? 1e-9 : 0,
      ...cells.map(({ finding, change, value }, n) =>
        finding === "worse" || finding === "better"
          ? (finding === "worse" ? 100 : 0) + Math.abs(Math.log1p(change ?? 1))
          : value === null && measured[n]
            ? 1e-9
            : 0,
      ),
    );
  const clarity = ({ cells }: MeasurementRow): number =>
    Math.max(
      ...cells.map(({ finding, change, interval }) =>
        finding === "unsettled" && change && interval ? Math.abs(change) / (interval[1] - interval[0]) : 0,
      ),
    );
  const first = (rank: typeof size, many: number): MeasurementRow[] =>
    all
      .filter(rank)
      .sort((a, b) => rank(b) - rank(a))
      .slice(0, many);
  // With nothing proven, the likeliest changes give names to choose from.
  const telling = new Set(all.some(size) ? first(size, most) : first(clarity, Math.min(most, 3)));
  const [shown = [], rest = []] =
    all.length <= whole ? [all] : [true, false].map((is) => all.filter((row) => telling.has(row) === is));
  const tally = (n: number): TableCell => {
    const found = rest.map(({ cells }) => cells[n]?.finding);
    const counts = Object.keys(TONES).map((word) => [found.filter((finding) => finding === word).length, word]);
    return {
      value: "",
      change: measured[n] ? counts.flatMap(([many, word]) => (many ? `${many} ${word}` : [])).join(", ") : "",
      tone: "quiet",
    };
  };
  const means = mean.map((cell, n): TableCell => {
    if (!measured[n] || cell.change === null) return { value: judge.cells[n]?.raw ?? "-" };
    const words = findingText(cell, { name: "", unit: all.every(isSpeed) ? "ns" : null, goal: "lower" })
      .replace(/\blower/, "better")
      .replace(/higher(.*?)( worse)?$/, "worse$1");
    return { value: "mean", change: words, tone: TONES[cell.finding], span: spanOf(cell, "lower") };
  });
  return [
    { label: judge.name, cells: [...before, ...means] },
    ...shown.map((row) => measurementRow(comparison, judge, row)),
    ...(rest.length > 0
      ? [
          {
            label: `${rest.length} ${shown.length > 0 ? "others" : "in all"}`,
            isPart: true,
            cells: [...before.map(() => ({ value: "" })), ...mean.map((_, n) => tally(n))],
          },
        ]
      : []),
  ];
}

function scoreCell(cell: Cell | null, inPoints: boolean): TableCell {
  if (!cell) return { value: "-" };
  if (!inPoints) return { value: cell.raw || points(cell.score) };
  const { score, raw, ratio, change, gap } = cell;
  const isNoise = gap === "noise";
  const detail = [raw, ratio && `${isNoise ? "≈ " : ""}${ratio}`].filter(Boolean).join(", ");
  if (change === null || (change === 0 && isNoise)) return { value: points(score), detail };
  const tone = isNoise ? "quiet" : change < 0 ? "bad" : "good";
  return { value: points(score), change: `${isNoise ? "≈" : ""}${signed(change)}`, tone, detail };
}

function rowsFor(comparison: Comparison, judge: JudgeRow, n: number, limits: typeof AT_A_GLANCE): TableRow[] {
  const columns = columnsOf(comparison);
  const [only] = judge.measurements ?? [];
  const [head, ...parts] = judge.mean
    ? suiteRows(comparison, judge, limits)
    : [
        only
          ? measurementRow(comparison, judge, only)
          : {
              cells: columns.map(({ cells }) =>
                scoreCell(
                  cells[n] ?? null,
                  !comparison.answer && !judge.cells.every((cell) => cell?.raw === "not measured"),
                ),
              ),
            },
      ];
  const cells = columns.map(({ column }, at) => ({
    ...(head?.cells[at] as TableCell),
    isBest: !comparison.answer && judge.winner === column.name,
    failed: column.failed_gates.includes(judge.name),
  }));
  // A suite that has reached only one benchmark has no row for it.
  const isNamed = only && !judge.mean && judge.format === "bench" && only.name !== judge.name && only.unit;
  return [
    { label: isNamed ? `${judge.name}: ${only.name}` : judge.name, isGate: judge.required, cells },
    ...(parts as TableRow[]),
  ];
}

export function judgeRows(comparison: Comparison, limits = AT_A_GLANCE): TableRow[] {
  const rows = comparison.judges.map((judge, n) => ({ judge, rows: rowsFor(comparison, judge, n, limits) }));
  const isScore = ({ judge }: (typeof rows)[number]): number => Number(!judge.measurements?.length);
  return rows.sort((a, b) => isScore(a) - isScore(b)).flatMap((one) => one.rows);
}

export const compositeChange = ({ baseline }: Comparison, column: Column): string =>
  baseline && column !== baseline ? changeOf(column.composite, baseline.composite) : "";
