import { estimateText, valueText } from "../base/text/changes.ts";
import { count, some } from "../base/text/words.ts";
import type { Bisected } from "../operations/bisect/index.ts";
import { hanging, widthOf, wrap } from "./layout.ts";
import { inline, type Style } from "./style.ts";

const ROWS = 5;
const COLUMNS = 60;
const MOST_HUNKS = 10;
const MOST_FAILURES = 3;

const short = (commit: string): string => commit.slice(0, 8);

/** A dot for each measured commit, and a mark under each step. */
function chart({ points, steps, commits, unit, good, bad }: Bisected, style: Style): string[] {
  const values = points.map(({ value }) => value);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const labels = [high, low].map((value) => inline(valueText(value, unit)));
  const margin = Math.max(...labels.map(widthOf));
  const width = Math.max(20, Math.min(COLUMNS, (style.width ?? Infinity) - margin - 4));
  const column = (at: number): number => Math.round((at / commits) * (width - 1));
  const rows = Array.from({ length: ROWS }, () => Array<string>(width).fill(" "));
  for (const { at, value } of points)
    rows[Math.round(((high - value) / (high - low || 1)) * (ROWS - 1))]?.splice(column(at), 1, "●");
  const axis = Array<string>(width).fill("─");
  for (const step of steps)
    axis.fill(
      "▲",
      column(step.merge || step.commits === 1 ? step.at : step.at - step.commits + 1),
      column(step.at) + 1,
    );
  const label = (n: number): string => (n === 0 ? labels[0] : n === ROWS - 1 ? labels[1] : "") ?? "";
  const indent = " ".repeat(margin + 2);
  return [
    ...rows.map((row, n) => `  ${label(n).padStart(margin)} ${style.dim("│")}${row.join("")}`.trimEnd()),
    style.dim(`${indent} └${axis.join("")}`),
    style.dim(`${indent}  ${short(good).padEnd(width - 8)}${short(bad)}`),
  ];
}

function stepLines(step: Bisected["steps"][number], bisected: Bisected, style: Style): string[] {
  const { kind, from, commit, commits, merge, subject, author, date, hunks } = step;
  const { measurement: name, unit, goal, ending } = bisected;
  const paint = step.change > 0 === (goal === "lower") ? style.red : style.green;
  const size = paint(estimateText(step.change, step.interval, { name, unit, goal }));
  const line = (text: string): string => hanging("  ", inline(text), style.width);
  const through = merge ? [line(`It came in with the merge ${short(merge)}.`)] : [];
  if (kind !== "commit") {
    const why =
      kind === "slide"
        ? `A slide over ${count(commits, "commit")}: no single one could be shown to do it.`
        : `It is in one of these ${commits} commits. Those that were tried in between could not be measured.`;
    return [`${style.bold(`${short(from)}..${short(commit)}`)}  ${size}`, line(why), ...through];
  }
  const rest = hunks.length - MOST_HUNKS;
  return [
    `${style.bold(short(commit))}  ${size}`,
    line(`${subject} (${author}, ${date.slice(0, 10)})`),
    ...through,
    ...(hunks.length > 0 && !step.narrowed
      ? [line(`It is among these ${hunks.length} hunks, which could not be taken further apart.`)]
      : []),
    ...hunks
      .slice(0, MOST_HUNKS)
      .map(({ file, line, text }) =>
        `    ${style.cyan(inline(`${file}:${line}`))}  ${inline(text).slice(0, 80)}`.trimEnd(),
      ),
    ...(rest > 0 ? [`    and ${count(rest, "more hunk")}`] : []),
    ...(hunks.length > 0
      ? []
      : [
          line(
            ending === "complete"
              ? "No part of its diff could be shown to do it alone."
              : "Its hunks have not been searched yet.",
          ),
        ]),
  ];
}

/** The skipped commits, by what went wrong. */
function skippedNotes({ skipped, failures, logs }: Bisected): string[] {
  const notes = [...new Set(Object.values(failures))].slice(0, MOST_FAILURES).map((failure) => {
    const commits = skipped.filter((commit) => failures[commit] === failure);
    return `${some(commits.map(short))} ${failure}.`;
  });
  return notes.length > 0
    ? [`${count(skipped.length, "commit")} could not be measured:`, ...notes, `The logs are in ${logs}.`]
    : [];
}

export function renderBisected(bisected: Bisected, style: Style): string {
  const { measurement: name, unit, goal, change, interval, commits, steps, open, runs, resolution } = bisected;
  const where = open
    ? `in ${short(open.from)}..${short(open.commit)} (${count(open.commits, "commit")})`
    : "for the hunks";
  const notes = [
    `${count(runs, "run")}.`,
    ...skippedNotes(bisected),
    bisected.ending === "budget"
      ? `The budget ran out while looking ${where}. Run the same command to go on.`
      : commits > 1 &&
        `Steps under ${Number((100 * resolution).toPrecision(1))}%, or that cancel out, may have been missed.`,
  ];
  const title = `${name} is ${estimateText(change, interval, { name, unit, goal })} over ${count(commits, "commit")}`;
  return [
    ...wrap(inline(title), style.width).map(style.bold),
    "",
    ...chart(bisected, style),
    ...steps.flatMap((step) => ["", ...stepLines(step, bisected, style)]),
    "",
    ...wrap(inline(notes.filter(Boolean).join(" ")), style.width),
  ].join("\n");
}
