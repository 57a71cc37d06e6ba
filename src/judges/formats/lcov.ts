import { detached } from "./input/text.ts";
import { type Format, requireSuccess, Unreadable } from "./reading.ts";

const RECORD = /^[ \t]*(SF:|DA:|LF:|LH:|end_of_record)(.*)$/i;
const MAX_LINE = 10_000_000;
const [MISSED, RAN] = [1, 2];

interface Covered {
  /** By line number. A file may have several records, one for each test run. */
  lines: Uint8Array;
  found: number;
  hit: number;
}

function mark(file: Covered, record: string): void {
  const [line = Number.NaN, hits = Number.NaN] = record.split(",").map(Number);
  if (!(line >= 0 && line < MAX_LINE) || Number.isNaN(hits)) throw new Unreadable(`gave the lcov line "DA:${record}"`);
  if (line >= file.lines.length) {
    const longer = new Uint8Array(2 * line + 1);
    longer.set(file.lines);
    file.lines = longer;
  }
  if (file.lines[line] !== RAN) file.lines[line] = hits > 0 ? RAN : MISSED;
}

export const lcov: Format = (output) => {
  requireSuccess(output);
  const files = new Map<string, Covered>();
  let file: Covered | undefined;
  for (const line of output.text.lines()) {
    const [, written = "", value = ""] = RECORD.exec(line) ?? [];
    const key = written.toUpperCase();
    if (key === "SF:") {
      if (file) break;
      file = files.get(value) ?? { lines: new Uint8Array(), found: 0, hit: 0 };
      files.set(detached(value), file);
    } else if (key === "END_OF_RECORD") file = undefined;
    else if (file && key === "DA:") mark(file, value);
    else if (file && key) file[key === "LF:" ? "found" : "hit"] = Number(value);
  }
  if (file) throw new Unreadable("gave lcov data that is cut short");
  let [found, hit] = [0, 0];
  for (const { lines, ...totals } of files.values()) {
    found += lines.length > 0 ? lines.filter(Boolean).length : totals.found;
    hit += lines.length > 0 ? lines.filter((line) => line === RAN).length : totals.hit;
  }
  if (!(found > 0 && hit <= found)) throw new Unreadable("gave no lcov line counts");
  return { values: [(100 * hit) / found], summary: `${hit}/${found} lines` };
};
