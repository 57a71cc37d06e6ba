import { type Harness, headingIn, result, under } from "../harness.ts";

const ROW = /^\s*(\S.*?)\s+x\s+([\d,.]+) ops\/sec\s+(?:±|\+\/-|\S)?\s*[\d.]+% \(\d+ runs? sampled\)/;

/** Benchmark.js: `String(event.target)` for each benchmark. Suites often use the same names under a title each. */
export const benchmarkJs: Harness = {
  name: "benchmark.js",
  *fromLines(lines) {
    let heading: string | undefined;
    let isAfterRow = false;
    for (const line of lines) {
      const [, name, value] = (line.includes("ops/sec") && ROW.exec(line)) || [];
      // A benchmark that threw prints its name and a colon, which is no title.
      if (name) yield result(under(heading, name), value, "ops/s");
      else if (!(isAfterRow && /:( \w*Error\b.*)?$/.test(line))) heading = headingIn(line) ?? heading;
      isAfterRow = name !== undefined;
    }
  },
};
