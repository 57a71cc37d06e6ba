import type { FormatName } from "../panel/panel.ts";
import { bench } from "./bench/index.ts";
import { hyperfine } from "./hyperfine.ts";
import { lcov } from "./lcov.ts";
import { metric } from "./metric.ts";
import { type Format, requireSuccess } from "./reading.ts";
import { report } from "./report.ts";
import { sarif } from "./sarif.ts";
import { score } from "./score.ts";
import { tests } from "./tests/index.ts";
import { junit } from "./tests/junit.ts";
import { tap } from "./tests/tap.ts";

const exit: Format = ({ code }) =>
  code === 0
    ? { values: [100], passed: true, summary: "passed" }
    : { values: [0], passed: false, summary: `exit ${code}` };

const time: Format = (output, judge) => {
  requireSuccess(output);
  const measured = { name: judge.metric ?? judge.name, value: Math.round(output.ms * 1e6), unit: "ns" };
  return { values: [Math.round(output.ms * 1000) / 1000], unit: "ms", measurements: [measured] };
};

export const formats: Record<FormatName, Format> = {
  exit,
  score,
  tap,
  junit,
  tests,
  lcov,
  sarif,
  metric,
  time,
  hyperfine,
  bench,
  report,
};

/** The formats whose `file` may match several reports. */
export const ADDS_UP: string[] = ["tap", "junit", "tests", "lcov", "sarif", "bench"];
