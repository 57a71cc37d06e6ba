import { onlyThese } from "../../../short-runs.ts";
import { type Harness, headingIn, loosely, result, under } from "../harness.ts";

const NAME = /^task ?name$/i;
const LATENCY = /^(?:latency (?:avg|average|mean)|average time) \((\S+)\)$/i;
const THROUGHPUT = /^(ops\/sec|throughput (avg|average|mean) \(ops\/s\))$/i;

const cellsOf = (line: string): string[] => line.split("│").map((cell) => cell.trim().replace(/^(['"`])(.*)\1$/, "$2"));

/** The console table of `bench.table()`, whose headings have changed between versions. */
export const tinybench: Harness = {
  name: "tinybench",
  *fromLines(lines) {
    let columns: { name: number; value: number; unit: string } | undefined;
    let heading: string | undefined;
    for (const line of lines) {
      if (!line.includes("│")) {
        if (!line.includes("├")) columns = undefined;
        if (!line.includes("─")) heading = headingIn(line) ?? heading;
        continue;
      }
      const cells = cellsOf(line);
      if (columns) {
        const value = cells[columns.value]?.replace(/\s*±.*/, "");
        yield loosely(result(under(heading, cells[columns.name] ?? ""), value, columns.unit));
        continue;
      }
      const at = (pattern: RegExp): number => cells.findIndex((cell) => pattern.test(cell));
      const value = at(LATENCY) < 0 ? at(THROUGHPUT) : at(LATENCY);
      const unit = LATENCY.exec(cells[value] ?? "")?.[1] ?? "ops/s";
      if (at(NAME) >= 0 && value >= 0) columns = { name: at(NAME), value, unit };
    }
  },
  only: onlyThese,
};
