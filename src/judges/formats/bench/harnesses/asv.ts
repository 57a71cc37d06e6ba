import { quote } from "../../../../base/text/words.ts";
import { anyOf, failed, type Harness, type Result, result } from "../harness.ts";

const STEP = /^\[\s*[\d.]+%\] ·{2,4} (.*)/;
const ROW = /^(\S+)\s+(ok|failed|n\/a|\d+\/\d+ failed|-?\d\S*)$/;
const VALUE = /^(-?[\d.]+(?:e[-+]?\d+)?)(?:±[\d.e+-]+)?(\p{L}*)$/u;

/** `n/a` is a benchmark that skipped itself. A size has no `B`, and a tracked number has no unit at all. */
function toResults(name: string, cell: string, benchmark = name): Result[] {
  if (cell === "failed") return [failed(name)];
  const [, value, suffix = ""] = VALUE.exec(cell) ?? [];
  const isSize = /^[kMGT]$/.test(suffix) || /(^|\.)(peak)?mem_\w*$/.test(benchmark);
  return value ? [result(name, value, isSize ? `${suffix}B` : suffix === "m" ? "min" : suffix)] : [];
}

/**
 * A benchmark with parameters has a table between three rules. Its rows start with parameters. The last parameter may
 * head the columns instead, and then the heading starts with `--`.
 */
function fromTable(benchmark: string, [rule = "", ...rest]: string[]): Result[] {
  const columns = [...rule.matchAll(/=+/g)].map(({ 0: { length }, index }) => [index, index + length]);
  const cellsOf = (line = ""): string[] => columns.map(([from, to]) => line.slice(from, to).trim());
  const isRule = (line: string): boolean => /^(=[= ]*|-[- ]*)$/.test(line.trim());
  const isWide = rest[0]?.trim().startsWith("-- ") === true;
  const headings = cellsOf(isWide ? rest[2] : rest[0]);
  // The rule under a wide heading has a gap where the values start.
  const split = rest[1]?.lastIndexOf(" ") ?? 0;
  const first = isWide ? columns.filter(([from = 0]) => from <= split).length : columns.length - 1;
  const body = rest.slice(isWide ? 4 : 2);
  return body.slice(0, Math.max(0, body.findIndex(isRule))).flatMap((line) => {
    const cells = cellsOf(line);
    return cells.slice(first).flatMap((cell, n) => {
      const parameters = [...cells.slice(0, first), ...(isWide ? (headings[first + n] ?? "").split(" / ") : [])];
      return toResults(`${benchmark}(${parameters.join(", ")})`, cell, benchmark);
    });
  });
}

/** What `asv run` prints: a median for each benchmark. */
export const asv: Harness = {
  name: "asv",
  *fromLines(lines) {
    let benchmark = "";
    let table: string[] = [];
    let indent = 0;
    for (const line of lines) {
      const step = STEP.exec(line)?.[1];
      if (table.length > 0 && step === undefined && line !== "") {
        table.push(line.slice(indent));
        continue;
      }
      if (table.length > 0) yield* fromTable(benchmark, table);
      table = step?.startsWith("=") ? [step] : [];
      indent = line.length - (step?.length ?? 0);
      const [, name, cell = ""] = ROW.exec(step ?? "") ?? [];
      if (!name) continue;
      benchmark = name;
      yield* toResults(name, cell);
    }
    if (table.length > 0) yield* fromTable(benchmark, table);
  },
  only(run, names) {
    const functions = names.map((name) => name.replace(/\(.*/s, "").replace(/.*\./, ""));
    return / (-b|--bench)[= ]/.test(run) ? undefined : `${run} --bench ${quote(`\\.${anyOf(functions)}(\\(|$)`)}`;
  },
};
