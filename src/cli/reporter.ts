import type { Reporter } from "../base/context.ts";
import { oneLine } from "../base/words.ts";
import { harmless, type Style } from "../views/style.ts";

const REDRAW_MS = 120;

export interface TerminalReporter extends Reporter {
  /** Takes the live lines off the screen. */
  close(): void;
}

/** Narrates on stderr: live lines on a terminal, and one plain line for each step in a log. */
export function createReporter(style: Style, live: boolean, reword: (text: string) => string): TerminalReporter {
  const busy = new Map<string, { activity: string; detail: string }>();
  const started = Date.now();
  const elapsed = (): string => `${((Date.now() - started) / 1000).toFixed(1)}s`;
  let drawn = 0;
  let timer: NodeJS.Timeout | undefined;

  const draw = (above = ""): void => {
    const lines = [...busy]
      .slice(0, Math.max(1, (process.stderr.rows || 24) - 2))
      .map(([subject, { activity, detail }]) => {
        return `${style.dim(elapsed().padStart(6))} ${style.bold(harmless(subject))}  ${harmless(oneLine(activity))}  ${style.dim(harmless(oneLine(detail)))}`;
      });
    // With wrapping off, a long line still takes one row, so the rows can be counted back.
    const block = live && lines.length > 0 ? `\u001b[?7l${lines.join("\n")}\u001b[?7h\n` : "";
    if (drawn > 0 || above || block)
      process.stderr.write(`${drawn > 0 ? `\u001b[${drawn}A\r\u001b[J` : ""}${above}${block}`);
    drawn = block ? lines.length : 0;
  };
  const say = (line: string): void => draw(`${line}\n`);

  return {
    info: (message) => say(reword(harmless(message))),
    warn: (message) => say(`${style.yellow("warning:")} ${reword(harmless(message))}`),
    progress(subject, activity, detail = "") {
      const changed = busy.get(subject)?.activity !== activity;
      if (activity === null) busy.delete(subject);
      else busy.set(subject, { activity, detail });
      if (live) timer ??= setInterval(draw, REDRAW_MS).unref();
      else if (activity !== null && changed) say(harmless(`[${elapsed()}] ${subject}: ${oneLine(activity)}`));
    },
    close() {
      clearInterval(timer);
      busy.clear();
      draw();
    },
  };
}
