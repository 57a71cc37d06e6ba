import { type Axis, axisFor } from "../../comparison/intervals.ts";
import type { TableCell } from "../../comparison/table.ts";
import type { ShownComparison } from "../comparisons.ts";
import { Interval, Scale } from "./charts/interval.tsx";
import { Card, Sideways, when } from "./parts.tsx";

function Verdict({ compared: { recommendation, isHeld, winner, why, advice, notes } }: { compared: ShownComparison }) {
  return (
    <div class="outcome">
      <p class="lead">
        <span class={`status ${recommendation}`}>{isHeld ? "on hold" : recommendation}</span>{" "}
        <b>{winner ?? "No winner"}</b>
        {winner && recommendation === "continue" && " leads"}
        {why && `: ${why}`}
      </p>
      <p class="muted">{advice}</p>
      <ul>
        {notes.map(([label, text]) => (
          <li key={text} class={`note ${label}`}>
            <b>{label}</b> {text}
          </li>
        ))}
      </ul>
    </div>
  );
}

/** Nothing of a candidate that failed a gate is drawn as a gain. */
function Cells({ cell, axis, isOut }: { cell: TableCell; axis: Axis | undefined; isOut: boolean }) {
  const { value, change, detail, failed, span } = cell;
  const tone = cell.tone === "good" && isOut ? "quiet" : (cell.tone ?? "quiet");
  const isPlotted = axis && span;
  return (
    <>
      <td colSpan={axis && !span ? 2 : 1}>
        <span class={failed ? "down" : undefined}>{value}</span> <span class={`finding ${tone}`}>{change}</span>
        {(detail || failed) && (
          <small class={failed ? "down" : undefined}>
            {[failed && "failed the gate", detail].filter(Boolean).join(", ")}
          </small>
        )}
      </td>
      {isPlotted && (
        <td class={`plotted ${tone}`}>
          <Interval span={span} axis={axis} />
        </td>
      )}
    </>
  );
}

function Table({ compared: { columns, rows } }: { compared: ShownComparison }) {
  const spans = columns.map((_, n) => rows.flatMap(({ cells }) => (cells[n]?.span ? [cells[n].span] : [])));
  const plots = spans.filter(({ length }) => length > 0).length;
  const shared = axisFor(spans.flat(), plots > 2 ? 0.5 : 0.28);
  const axes = spans.map(({ length }) => (length > 0 ? shared : undefined));
  return (
    <table style={{ "--plots": plots }}>
      <thead>
        <tr>
          <th scope="col">Judge</th>
          {columns.map(({ name, note, failedGate, holds }, n) => [
            <th scope="col" key={name}>
              <b>{name}</b>
              <small>{note}</small>
              {failedGate && <small class="down">failed a gate</small>}
              {holds.length > 0 && <small class="down">hold: {holds.join(", ")}</small>}
            </th>,
            axes[n] && (
              <td key="scale" class="plotted">
                <Scale axis={shared} />
              </td>
            ),
          ])}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ label, isPart, isGate, cells }, at) => (
          <tr key={at} class={isPart ? "part" : undefined}>
            <th scope="row">
              <div>
                {label} {isGate && <span class="muted">gate</span>}
              </div>
            </th>
            {cells.map((cell, n) => (
              <Cells key={n} cell={cell} axis={axes[n]} isOut={columns[n]?.failedGate === true} />
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface Props {
  compared: ShownComparison;
  all: ShownComparison[];
  onChoose(id: string): void;
}

/** What a comparison found: its verdict, its holds, and each change from the baseline. */
export function Findings({ compared, all, onChoose }: Props) {
  const { columns, audits, rows } = compared;
  const choice = (
    <select aria-label="Comparison" value={compared.id} onChange={(event) => onChoose(event.currentTarget.value)}>
      {all.map(({ id, at, winner }) => (
        <option key={id} value={id}>
          {when(at)}: {winner ?? "no winner"}
        </option>
      ))}
    </select>
  );
  const legend = [
    `Changes are from the ${columns[0]?.isBaseline ? "baseline" : "first"}.`,
    rows.some(({ cells }) => cells.some(({ span }) => span)) &&
      "A dot is filled where the change is proven, and its bar is the 95% interval. The scale is finer near zero. Values are medians of a few runs, and may disagree with a change, which is taken round by round.",
    audits.length > columns.length && `${audits.length - columns.length} more candidates are not shown.`,
  ];
  return (
    <Card id="findings" title="Findings" hint={all.length > 1 ? choice : when(compared.at)}>
      <Verdict compared={compared} />
      <Sideways label="Changes by measurement">
        <Table compared={compared} />
      </Sideways>
      <p class="muted small">{legend.filter(Boolean).join(" ")}</p>
    </Card>
  );
}
