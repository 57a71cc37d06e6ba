import type { Axis, Span } from "../../../comparison/intervals.ts";

const across = (at: number): string => `${50 + 44 * at}%`;

const Grid = ({ axis }: { axis: Axis }) => (
  <>
    {axis.marks.map(({ at }) => (
      <line key={at} class={at === 0 ? "zero" : "grid"} x1={across(at)} x2={across(at)} y2="100%" />
    ))}
  </>
);

/** A change and its interval. It fills its cell, so that zero is one line down the table. The words stand beside it. */
export function Interval({ span, axis }: { span: Span; axis: Axis }) {
  const [from, at, to] = span.map((size) => across(axis.place(size)));
  return (
    <svg class="interval" aria-hidden="true">
      <Grid axis={axis} />
      <line class="range" x1={from} x2={to} y1="50%" y2="50%" />
      <circle cx={at} cy="50%" r="3" />
    </svg>
  );
}

export const Scale = ({ axis }: { axis: Axis }) => (
  <svg class="chart scale" aria-hidden="true">
    <text x={across(-1)} y="12">
      ← better
    </text>
    <text x={across(1)} y="12" text-anchor="end">
      worse →
    </text>
    {axis.marks.map(({ at, label }) => (
      <text key={at} x={across(at)} y="29" text-anchor="middle">
        {label}
      </text>
    ))}
  </svg>
);
