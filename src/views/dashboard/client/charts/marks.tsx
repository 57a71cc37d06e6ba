import { h } from "preact";
import { epitaphWidth, type Mark, plateWidth, type Rail } from "../../../diagram/geometry.ts";
import { type Shape, shapesOf } from "../../../diagram/shapes.ts";

export const draw = (shapes: Shape[]) => shapes.map(([tag, attributes, text]) => h(tag, attributes, text));

interface Props {
  mark: Mark;
  label: string;
  /** Its place among the picked audits, or -1. */
  pick: number;
  isTabStop: boolean;
  onShow(id: string | undefined): void;
  onFocus(id: string): void;
  onPick(id: string): void;
}

/** An audit is a toggle button, and any other mark a picture that can take the focus. */
export function MarkView({ mark, label, pick, isTabStop, onShow, onFocus, onPick }: Props) {
  const { step, track, x, y } = mark;
  const isAudit = step.kind === "audit";
  const width = step.kind === "fork" ? plateWidth(track) + 10 : step.kind === "end" ? epitaphWidth(track) + 42 : 36;
  const press = (): unknown => (isAudit ? onPick(step.id) : onShow(step.id));
  const attributes = {
    class: `mark ${step.kind}`,
    "data-id": step.id,
    role: isAudit ? "button" : "img",
    "aria-label": label,
    "aria-pressed": isAudit ? pick >= 0 : undefined,
    tabindex: isTabStop ? 0 : -1,
    onPointerEnter: () => onShow(step.id),
    onPointerLeave: (event: PointerEvent) => event.pointerType === "mouse" && onShow(undefined),
    onFocus: () => onFocus(step.id),
    onBlur: () => onShow(undefined),
    onClick: press,
    onKeyDown: (event: KeyboardEvent) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      press();
    },
  };
  return h(
    "g",
    attributes,
    <rect
      class={`ring ${pick >= 0 ? `picked series-${pick}` : ""}`}
      x={step.kind === "fork" ? x - 5 : x - 18}
      y={y - 18}
      width={width}
      height="36"
      rx="18"
    />,
    // Spaces keep the grade and the score from being read as one word.
    draw(shapesOf(mark)).flatMap((shape) => [shape, " "]),
  );
}

/** A picked audit's number in the comparison. */
export const PickTag = ({ mark: { x, y }, pick }: { mark: Mark; pick: number }) => (
  <g class={`tag series-${pick}`}>
    <rect x={x - 27} y={y + 3} width="16" height="16" rx="4" />
    <text x={x - 19} y={y + 15}>
      {pick + 1}
    </text>
  </g>
);

/** An abandoned track tells its reason wherever the pointer meets it. */
export function TrackTarget({ end, rail, onShow }: { end: Mark; rail: Rail } & Pick<Props, "onShow">) {
  return (
    <path
      class="reach"
      d={`M${rail.start} ${rail.y}H${rail.end}`}
      onPointerEnter={() => onShow(end.step.id)}
      onPointerLeave={() => onShow(undefined)}
    />
  );
}

const VERDICTS = { STRONG_PASS: "strong pass (A)", PASS: "pass (B)", MARGINAL: "marginal (C)", FAIL: "fail (D, F)" };

export const Legend = () => (
  <ul class="legend">
    {Object.entries(VERDICTS).map(([verdict, text]) => (
      <li key={verdict}>
        <i class={`dot ${verdict}`} />
        {text}
      </li>
    ))}
    <li>
      <i class="dot FAIL gate" />
      failed a gate
    </li>
    {["active", "merged", "abandoned"].map((status) => (
      <li key={status}>
        <svg class="diagram" width="24" height="10" aria-hidden="true">
          <path class={`rail ${status}`} d={status === "merged" ? "M1 5h14" : "M1 5h22"} />
          {status === "merged" && <path class="head" d="M24 5l-10-5v10z" />}
        </svg>
        {status}
      </li>
    ))}
  </ul>
);
