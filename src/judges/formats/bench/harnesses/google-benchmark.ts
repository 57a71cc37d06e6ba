import { anyCase, anything, asText, list, maybeText } from "../../../../base/disk/lenient.ts";
import { quote } from "../../../../base/text/words.ts";
import { anyOf, failed, type Harness, type Result, result } from "../harness.ts";

const HEADER = /^Benchmark\s+Time\s+CPU\s+Iterations|^name,iterations,real_time,cpu_time,time_unit/;
const ROW = /^(?<name>\S.*?)\s+(?<value>[\d.e+-]+) (?<unit>[num]?s)\s+[\d.e+-]+ [num]?s\s+(?<iterations>\d+)/;
const CSV_ROW = /^"(?<name>.*?)",(?<iterations>\d+),(?<value>[\d.e+-]+),[^,]*,(?<unit>[num]?s),/;
const ERROR = /^(\S.*?)\s+ERROR OCCURRED|^"(.*?)",{8}true/;

const exported = anyCase({
  benchmarks: list(
    anyCase({
      name: asText,
      real_time: anything,
      time_unit: maybeText,
      iterations: anything,
      run_type: maybeText,
      skipped: anything,
      error_occurred: anything,
    }),
  ),
});

interface Row {
  name: string;
  value: unknown;
  unit?: string;
  iterations?: unknown;
  /** Only JSON says. */
  isAggregate?: boolean;
}

/** A row of statistics has the number of repetitions for its iterations. A benchmark of its own has far more. */
const MOST_REPETITIONS = 100;

/** Repetitions are followed by rows of statistics, whose mean stands for them. A benchmark may be named `BM_mean` too. */
function withoutStatistics(rows: Row[]): Result[] {
  const byName = new Map(rows.map((row) => [row.name, row]));
  const isRepeated = (base: string): boolean => {
    const [mean, stddev, median = mean] = ["mean", "stddev", "median"].map((one) => byName.get(`${base}_${one}`));
    if (mean?.isAggregate !== undefined) return mean.isAggregate;
    const count = Number(mean?.iterations);
    const agree = [stddev, median].every((row) => Number(row?.iterations) === count);
    const hasRepeats = agree && (base.includes("/repeats:") || rows.filter(({ name }) => name === base).length > 1);
    return hasRepeats || (agree && count > 1 && count <= MOST_REPETITIONS && !byName.has(base));
  };
  return rows.flatMap(({ name, value, unit, iterations, isAggregate }) => {
    const [, base = "", statistic] = /^(.*)_([^_]+)$/.exec(name) ?? [];
    const isStatistic = isAggregate ?? (isRepeated(base) && byName.get(`${base}_mean`)?.iterations === iterations);
    if (isStatistic) return statistic === "mean" ? result(base, value, unit) : [];
    return isRepeated(name) && value !== null ? [] : result(name, value, unit);
  });
}

/** Google Benchmark's real time, from its console, JSON or CSV format. */
export const googleBenchmark: Harness = {
  name: "Google Benchmark",
  repeats: /--benchmark_repetitions\b/,
  fromJson: (document) =>
    withoutStatistics(
      exported
        .parse(document)
        .benchmarks.filter(
          ({ real_time, skipped, error_occurred }) => error_occurred || (real_time !== undefined && !skipped),
        )
        .map(({ name, real_time, time_unit = "ns", iterations, run_type, error_occurred }) => ({
          name,
          value: error_occurred ? null : real_time,
          unit: time_unit,
          iterations,
          isAggregate: run_type === undefined ? undefined : run_type === "aggregate",
        })),
    ),
  *fromLines(lines) {
    const rows: Row[] = [];
    let isTable = false;
    for (const line of lines) {
      isTable ||= HEADER.test(line);
      const row = isTable ? (CSV_ROW.exec(line) ?? ROW.exec(line))?.groups : undefined;
      const error = isTable && ERROR.exec(line);
      if (error) yield failed(error[1] ?? error[2] ?? "");
      else if (row) rows.push({ name: "", value: null, ...row });
    }
    yield* withoutStatistics(rows);
  },
  only(run, names) {
    const isItsProgram = /\s--benchmark_|^(\w+=\S* )*\.{0,2}[\w/-]*\/[\w-]+$/.test(run);
    if (!isItsProgram || run.includes("--benchmark_filter")) return undefined;
    return `${run} --benchmark_filter=${quote(`^${anyOf(names)}$`)}`;
  },
};
