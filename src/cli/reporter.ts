import type { Reporter } from "../base/context.ts";
import { oneLine, some, timeText } from "../base/text/words.ts";
import { columnWidths, pad, widthOf } from "../views/layout.ts";
import { harmless, type Style } from "../views/style.ts";

const REDRAW_MS = 120;

/** A log that is silent for longer looks hung. */
const SILENCE_MS = 30_000;

export interface TerminalReporter extends Reporter {
  /** Takes the live lines off the screen. */
  close(): void;
}

interface Busy {
  activity: string;
  detail: string;
  since: number;
}

function cut(text: string, room: number): string {
  if (widthOf(text) <= room) return text;
  const kept = [...text].slice(0, Math.max(0, room));
  while (kept.length > 0 && widthOf(kept.join("")) >= room) kept.pop();
  return room > 0 ? `${kept.join("")}…` : "";
}

/** One row for each subject, cut to the terminal as it is now. */
function liveLines(busy: Map<string, Busy>, style: Style): string[] {
  const [height, width] = [Math.max(2, (process.stderr.rows || 24) - 2), (process.stderr.columns || 80) - 1];
  const all = [...busy].sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }));
  const shown = all.length > height ? all.slice(0, height - 1) : all;
  const rows = shown.map(([subject, { activity, detail, since }]) =>
    [timeText(Math.floor((Date.now() - since) / 1000)), subject, activity, detail].map((text) =>
      harmless(oneLine(text)),
    ),
  );
  const [, subjects = 0] = columnWidths(rows);
  const paints = [style.dim, style.bold, String, style.dim];
  const lines = rows.map(([time = "", subject = "", activity, detail]) => {
    let room = width;
    return [time.padStart(6), ` ${pad(subject, subjects)}`, `  ${activity}`, detail ? `  ${detail}` : ""]
      .map((cell, n) => {
        const fitted = cut(cell, room);
        room -= widthOf(cell);
        return paints[n]?.(fitted);
      })
      .join("");
  });
  return shown === all ? lines : [...lines, style.dim(`       and ${all.length - shown.length} more`)];
}

/** Narrates on stderr: live lines on a terminal, and one plain line for each step in a log. */
export function createReporter(style: Style, live: boolean, reword: (text: string) => string): TerminalReporter {
  const busy = new Map<string, Busy>();
  const started = Date.now();
  let drawn = { block: "", lines: [] as string[] };
  let table: string[] = [];
  let timer: NodeJS.Timeout | undefined;

  const draw = (above = ""): void => {
    const room = (process.stderr.rows || 24) - 3 - busy.size;
    const lines = live ? [...table.slice(0, Math.max(0, room)), ...liveLines(busy, style)] : [];
    // With wrapping off, a line whose width was misjudged still takes one row, so the rows can be counted back.
    const block = lines.length > 0 ? `\u001b[?7l${lines.join("\n")}\u001b[?7h\n` : "";
    // A terminal that was narrowed since has wrapped them after all.
    const rows = drawn.lines.reduce((sum, line) => sum + Math.ceil(widthOf(line) / (process.stderr.columns || 80)), 0);
    if (above || block !== drawn.block)
      process.stderr.write(`${rows > 0 ? `\u001b[${rows}A\r\u001b[J` : ""}${above}${block}`);
    drawn = { block, lines };
  };
  const say = (line: string): void => draw(`${line}\n`);
  const log = (line: string): void => {
    say(harmless(`[${((Date.now() - started) / 1000).toFixed(1)}s] ${oneLine(line)}`));
    clearTimeout(timer);
    timer = setTimeout(remind, SILENCE_MS).unref();
  };
  const remind = (): void => {
    if (busy.size > 0)
      log(`still at work: ${some([...busy].map(([subject, { activity }]) => `${subject}: ${activity}`))}`);
  };

  return {
    info: (message) => say(reword(harmless(message))),
    warn: (message) => say(`${style.yellow("warning:")} ${reword(harmless(message))}`),
    progress(subject, activity, detail = "") {
      const before = busy.get(subject);
      if (activity === null) busy.delete(subject);
      else busy.set(subject, { activity, detail, since: before?.since ?? Date.now() });
      if (live) timer ??= setInterval(draw, REDRAW_MS).unref();
      else if (activity !== null && activity !== before?.activity) log(`${subject}: ${activity}`);
    },
    soFar(tableFor, news) {
      if (live) table = [...tableFor((process.stderr.columns || 80) - 1), ""];
      else news.forEach(log);
    },
    close() {
      clearInterval(timer);
      busy.clear();
      table = [];
      draw();
    },
  };
}
