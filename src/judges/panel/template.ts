import { stringify } from "yaml";
import type { FormatName } from "../formats/index.ts";
import type { Untested } from "./panel.ts";

/** A command, and how its result is read. */
export interface Way {
  run: string;
  build?: string;
  format?: FormatName;
  file?: string;
}

export type OtherWay = Way & { when: "missing-tool" | "no-result" };

/** A judge that detection found. */
export interface Found extends Way {
  name: string;
  /** The file that it comes from. */
  from: string;
  otherwise?: OtherWay[];
}

export interface Detected {
  judges: Found[];
  /** Sentences on what the project has and the panel lacks. */
  leftOut: string[];
  untested?: Untested[];
  /** Where it has no benchmark of a known harness, the command that is likeliest to be one. */
  likely?: string;
}

/** For all benchmarks together, which leaves time for setup and tests in a ten-minute wait. */
const BUDGET_SECONDS = 480;

const EXAMPLE = `
  # A benchmark. It runs beside the baseline's until a change is told from noise.
  # - name: bench
  #   run: node bench.js  # a harness, or lines such as "METRIC parse=12.3ms"; or use format: time
  #   format: bench
  #   max_regression: 10%
  #   pairing: auto`;

const FOOT = `
# These paths are taken from the source branch while judging, so a fork cannot pass by editing them.
# pinned: ["test/**"]

scoring:
  passing_threshold: 70  # bc:audit --check fails under this
`;

const scalar = (text: string): string => stringify(text, { lineWidth: 0, blockQuote: false }).trimEnd();

function rulesOf({ name, format, otherwise = [] }: Found, suites: number): string[] {
  if (format === "bench")
    return [
      "max_regression: 10%  # a benchmark that is proven slower by more is a hold",
      "pairing: auto  # the sides may run at once; use turns if they cannot",
      `budget: ${Math.round(BUDGET_SECONDS / suites)}s`,
      `weight: ${Math.ceil(3 / suites)}`,
    ];
  if (!/^tests(:|$)/.test(name)) return ["weight: 1"];
  const gate =
    format || otherwise.some((way) => way.format)
      ? "no-new-failures  # a gate: a fork that fails a test that the baseline passes cannot win"
      : "true  # a gate: a fork that fails it cannot win";
  return [`required: ${gate}`, `weight: ${name === "tests" ? 3 : 1}`];
}

const keysOf = (way: Way): string[] =>
  (["build", "format", "file"] as const).flatMap((key) => (way[key] ? `${key}: ${scalar(way[key])}` : []));

const waysOf = ({ otherwise = [] }: Found): string[] =>
  otherwise.flatMap((way, n) => [
    ...(n === 0 ? ["otherwise:  # tried in order, and then the same on every side"] : []),
    `  - when: ${way.when}`,
    ...[`run: ${scalar(way.run)}`, ...keysOf(way)].map((line) => `    ${line}`),
  ]);

const untestedLines = (untested: Untested[]): string[] =>
  untested.flatMap(({ folder, command }, n) => [
    ...(n === 0 ? ["", "# No judge runs these tests, so a change in one of these folders is held.", "untested:"] : []),
    `  - folder: ${scalar(folder)}`,
    `    command: ${scalar(command)}`,
  ]);

/** The panel for a project's own commands. It judges as it is, and `bc:init` writes it out for editing. */
export function panelTemplate(name: string, { judges, leftOut, untested = [] }: Detected, showsExample = true): string {
  const suites = judges.filter(({ format }) => format === "bench").length;
  const linesOf = (judge: Found): string[] => [
    `  - name: ${scalar(judge.name)}`,
    `    run: ${scalar(judge.run)}  # found in ${judge.from}`,
    ...[...keysOf(judge), ...rulesOf(judge, suites), ...waysOf(judge)].map((line) => `    ${line}`),
  ];
  return [
    "# The judges of this repository's forks. Weights are relative.",
    "# Formats: exit (the default), tests, bench, score, tap, junit, lcov, sarif, metric, time, hyperfine, same, report.",
    `name: ${JSON.stringify(name)}`,
    "agents:",
    ...judges.flatMap(linesOf),
    ...leftOut.map((sentence) => `  # ${sentence}`),
    ...(suites > 0 || !showsExample ? [] : [EXAMPLE]),
    ...untestedLines(untested),
    FOOT,
  ].join("\n");
}
