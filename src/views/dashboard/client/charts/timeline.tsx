import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { geometryOf, type Mark } from "../../../diagram/geometry.ts";
import { describe, linesOf } from "../../../diagram/shapes.ts";
import type { Story } from "../../../story/types.ts";
import type { DashboardData } from "../../data.ts";
import { useSize } from "../hooks.ts";
import { Card } from "../parts.tsx";
import { markAfter } from "./keys.ts";
import { draw, Legend, MarkView, PickTag, TrackTarget } from "./marks.tsx";
import { Tip } from "./tip.tsx";

/** Only what is this near the visible part is in the document, so a long history costs no more than a short one. */
const OVERSCAN = 800;

interface Props {
  data: DashboardData;
  picked: string[];
  /** A step to bring into view and focus. */
  wanted: { id: string } | undefined;
  onPick(id: string): void;
}

/** Spreads a short history over the room there is, and draws one closer if that saves scrolling. */
function layOut(story: Story, room: number) {
  const top = story.steps.some(({ target }) => target) ? 62 : 46;
  const gaps = story.steps.length < 100 ? [72, 64, 56, 48, 40, 32, 24, 16] : [];
  const gap = gaps.find((tried) => geometryOf(story, story.steps, { top, gap: tried }).width <= room);
  const geometry = geometryOf(story, story.steps, { top, gap, least: room });
  return { geometry, lines: linesOf(geometry), places: new Map(geometry.marks.map(({ step }, n) => [step.id, n])) };
}

export function Timeline({ data, picked, wanted, onPick }: Props) {
  const [scroller, room] = useSize<HTMLDivElement>();
  const { geometry, lines, places } = useMemo(() => layOut(data.story, room), [data.story, room]);
  const { marks, rails, width, height } = geometry;

  const [scroll, setScroll] = useState({ left: 0, top: 0 });
  const [shown, setShown] = useState<string>();
  const [current, setCurrent] = useState<string>();
  const [target, setTarget] = useState<{ id: string }>();
  // A short history is read from its start.
  const followsEnd = useRef(marks.length > 24);

  const stop = places.get(current ?? "") ?? marks.length - 1;
  const isNear = (from: number, to: number): boolean =>
    to > scroll.left - OVERSCAN && from < scroll.left + room + OVERSCAN;

  const onScroll = (): void => {
    const { scrollLeft, scrollTop, scrollWidth, clientWidth } = scroller.current as HTMLElement;
    followsEnd.current = scrollLeft + clientWidth > scrollWidth - 40;
    setScroll({ left: scrollLeft, top: scrollTop });
  };
  const goTo = (id: string): void => {
    setCurrent(id);
    setTarget({ id });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === "Escape") setShown(undefined);
    const next = event.altKey || event.metaKey ? undefined : markAfter(event.key, marks, stop);
    if (!next) return;
    event.preventDefault();
    goTo(next.step.id);
  };
  const onFocus = (id: string): void => {
    setCurrent(id);
    setShown(id);
  };

  // The present is on the right, and stays in view unless the reader has gone back.
  useLayoutEffect(() => {
    if (followsEnd.current) scroller.current?.scrollTo({ left: width });
    onScroll();
  }, [width, room]);
  useLayoutEffect(() => wanted && goTo(wanted.id), [wanted]);
  useLayoutEffect(() => {
    const element = target && scroller.current?.querySelector<SVGElement>('[tabindex="0"]');
    if (!element) return;
    const { x } = marks[stop] as Mark;
    const isInView = x > scroll.left + 40 && x < scroll.left + room - 120;
    element.scrollIntoView({ block: "nearest", inline: isInView ? "nearest" : "center" });
    element.focus({ preventScroll: true });
    onScroll();
  }, [target]);

  const tipped = marks[places.get(shown ?? "") ?? -1];

  const page = (label: string, way: number, isAtEdge: boolean) => (
    <button type="button" disabled={isAtEdge} onClick={() => scroller.current?.scrollBy({ left: way * 0.8 * room })}>
      {label}
    </button>
  );
  const hint = (
    <>
      <span>
        Pick audits to compare them<span class="keys">. Arrow keys move, Enter picks</span>
      </span>
      {width > room && page("Earlier", -1, scroll.left < 1)}
      {width > room && page("Later", 1, scroll.left + room > width - 1)}
    </>
  );
  return (
    <Card id="timeline" title="Timeline" hint={hint}>
      <div class="stage">
        <div class="scroller" ref={scroller} onScroll={onScroll}>
          {/* biome-ignore lint/a11y/useSemanticElements: SVG has no fieldset */}
          <svg class="diagram" width={width} height={height} role="group" aria-label="History" onKeyDown={onKeyDown}>
            <g>{draw(lines.flatMap(({ from, to, shapes }) => (isNear(from, to) ? shapes : [])))}</g>
            {marks.map((mark) => {
              const rail = mark.step.kind === "end" ? rails.get(mark.step.track) : undefined;
              return (
                rail &&
                isNear(rail.start, rail.end) && (
                  <TrackTarget key={rail.index} end={mark} rail={rail} onShow={setShown} />
                )
              );
            })}
            {marks
              .filter(({ x }, n) => n === stop || isNear(x, x))
              .map((mark) => (
                <MarkView
                  key={mark.step.id}
                  mark={mark}
                  label={describe(mark, rails)}
                  pick={picked.indexOf(mark.step.id)}
                  isTabStop={mark === marks[stop]}
                  onShow={setShown}
                  onFocus={onFocus}
                  onPick={onPick}
                />
              ))}
            {picked.map((id, pick) => {
              const mark = marks[places.get(id) ?? -1];
              return mark && <PickTag key={id} mark={mark} pick={pick} />;
            })}
          </svg>
        </div>
        {tipped && <Tip data={data} mark={tipped} x={tipped.x - scroll.left} y={tipped.y - scroll.top} room={room} />}
      </div>
      <Legend />
    </Card>
  );
}
