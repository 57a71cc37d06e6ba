import { onlyThese } from "../../../short-runs.ts";
import { failed, type Harness, headingIn, loosely, type Result, result, under } from "../harness.ts";

const ROW = /^\s*(\S.*?)\s+x\s+([\d,.]+) ops\/sec\s+(?:±|\+\/-|\S)?\s*[\d.]+% \(\d+ runs? sampled\)/;
/** A benchmark that threw prints its name, a colon and a space, and of the error mostly nothing. */
const THREW = /^\s*(\S.*?): (?:\w*Error\b.*|(?:\w+: .*,)?code: E[A-Z_]+\b.*)?$/;

/** Benchmark.js: `String(event.target)` for each benchmark. Suites often use the same names under a title each. */
export const benchmarkJs: Harness = {
  name: "benchmark.js",
  untrimmed: true,
  *fromLines(lines) {
    const failures: Result[] = [];
    let heading: string | undefined;
    let [isAfterRow, hasRow] = [false, false];
    for (const line of lines) {
      const [, name, value] = (line.includes("ops/sec") && ROW.exec(line)) || [];
      const thrower = THREW.exec(line)?.[1];
      // One with no samples was left out of a short run.
      if (name) yield* line.includes("(0 runs sampled)") ? [] : [loosely(result(under(heading, name), value, "ops/s"))];
      else if (thrower) failures.push(failed(under(heading, thrower)));
      else if (!(isAfterRow && line.endsWith(":"))) heading = headingIn(line) ?? heading;
      isAfterRow = name !== undefined;
      hasRow ||= isAfterRow;
    }
    if (hasRow) yield* failures;
  },
  only: onlyThese,
};
