// Where a change and its interval lie around zero. Better is always to the left, whatever the measurement's goal.
import { scaleSymlog } from "d3-scale";
import type { ChangeCell, MeasurementRow } from "../../ledger/schemas/comparison.ts";

/** The ends of the interval, and the change between them, as logarithms of ratios: half and double are as far from zero. */
export type Span = [from: number, at: number, to: number];

/** A fall to zero or past it has no logarithm, and is drawn as a thousandfold one. */
const FARTHEST = Math.log(1000);

export function spanOf({ change, interval }: ChangeCell, goal: MeasurementRow["goal"]): Span | undefined {
  if (change === null) return undefined;
  const place = (share: number): number => {
    const size = Math.max(-FARTHEST, Math.min(FARTHEST, Math.log1p(Math.max(-1, share))));
    return Number((goal === "lower" ? size : -size).toPrecision(4));
  };
  const ends = (interval ?? [change, change]).map(place);
  return [Math.min(...ends), place(change), Math.max(...ends)];
}

const MARKS = [1.01, 1.02, 1.05, 1.1, 1.2, 2, 5, 10, 100, 1000];

/**
 * From -1 to 1, with marks no closer than `gap`. It is finer near zero, so that a change of 3% can be seen beside a
 * tenfold one. A wild interval is cut at the edge, and does not squeeze the rest.
 */
export function axisFor(spans: Span[], gap: number) {
  const furthest = (sizes: number[]): number => sizes.reduce((most, size) => Math.max(most, Math.abs(size)), 0.05);
  const reach = Math.min(furthest(spans.flat()), 3 * furthest(spans.map(([, at]) => at)));
  const place = scaleSymlog([-reach, reach], [-1, 1]).constant(0.1).clamp(true);
  const marks: { at: number; label: string }[] = [];
  for (const ratio of MARKS.filter((one) => Math.log(one) <= reach).reverse()) {
    const at = place(Math.log(ratio));
    if (at >= gap && (marks.at(-1)?.at ?? Infinity) - at >= gap)
      marks.push({ at, label: ratio < 1.1 ? `${Math.round((ratio - 1) * 100)}%` : `${ratio}×` });
  }
  const mirrored = marks.map(({ at, label }) => ({ at: -at, label }));
  return { place: (size: number): number => place(size), marks: [...mirrored, { at: 0, label: "0" }, ...marks] };
}

export type Axis = ReturnType<typeof axisFor>;
