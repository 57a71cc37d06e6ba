import { type Format, requireSuccess, Unreadable } from "./reading.ts";

interface Covered {
  /** Line → whether it ran. A file may have several records, one for each test run. */
  lines: Map<string, boolean>;
  found: number;
  hit: number;
}

export const lcov: Format = (output) => {
  requireSuccess(output);
  const files = new Map<string, Covered>();
  let file: Covered | undefined;
  for (const [, written = "", value = ""] of output.text.matchAll(/^[ \t]*(SF:|DA:|LF:|LH:|end_of_record)(.*)$/gim)) {
    const key = written.toUpperCase();
    if (key === "SF:") {
      file = files.get(value) ?? { lines: new Map(), found: 0, hit: 0 };
      files.set(value, file);
    } else if (key === "END_OF_RECORD") file = undefined;
    else if (file && key === "DA:") {
      const [line = "", hits] = value.split(",");
      file.lines.set(line, file.lines.get(line) || Number(hits) > 0);
    } else if (file) file[key === "LF:" ? "found" : "hit"] = Number(value);
  }
  if (file) throw new Unreadable("gave lcov data that is cut short");
  let [found, hit] = [0, 0];
  for (const { lines, ...totals } of files.values()) {
    found += lines.size || totals.found;
    hit += lines.size > 0 ? [...lines.values()].filter(Boolean).length : totals.hit;
  }
  if (!(found > 0 && hit <= found)) throw new Unreadable("gave no lcov line counts");
  return { values: [(100 * hit) / found], summary: `${hit}/${found} lines` };
};
