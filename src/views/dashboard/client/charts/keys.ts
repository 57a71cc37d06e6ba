import type { Mark } from "../../../diagram/geometry.ts";

function nearestLane(marks: Mark[], from: Mark, way: number): Mark | undefined {
  // A step across counts for more than one along, so that the next lane wins over a far one straight below.
  const distance = ({ x, y }: Mark): number => Math.abs(x - from.x) + 4 * Math.abs(y - from.y);
  return marks.filter(({ y }) => Math.sign(y - from.y) === way).sort((a, b) => distance(a) - distance(b))[0];
}

/** Where a key leads from mark `at`: the same mark at an edge, and undefined for a key that does not move. */
export function markAfter(key: string, marks: Mark[], at: number): Mark | undefined {
  const from = marks[at] as Mark;
  const jump = { ArrowLeft: -1, ArrowRight: 1, PageUp: -25, PageDown: 25, Home: -Infinity, End: Infinity }[key];
  if (jump) return marks[Math.max(0, Math.min(marks.length - 1, at + jump))];
  const way = { ArrowUp: -1, ArrowDown: 1 }[key];
  return way ? (nearestLane(marks, from, way) ?? from) : undefined;
}
