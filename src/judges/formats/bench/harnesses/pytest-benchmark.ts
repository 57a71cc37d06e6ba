import { anyCase, anything, list, maybeText } from "../../../../base/disk/lenient.ts";
import { quote } from "../../../../base/text/words.ts";
import { withClock } from "../../../python-clock.ts";
import { failed, type Harness, loosely, type Result, result, under } from "../harness.ts";

const GROUP = /-+ benchmark(?: '(.*)')?: \d+ tests? -+$/;
const HEADER = /^Name \(time in (\w+)\)\s+(.*)/;
const FAILURE = /^(?:FAILED|ERROR) (\S+\.py(?:::[^\s[]+(?:\[.*?\])?)?)(?: - |$)/;
/** How a value compares with the best of its column. */
const RATIO = /\s\((>?[\d.]+|inf)\)/g;

const exported = anyCase({
  benchmarks: list(anyCase({ name: maybeText, fullname: maybeText, stats: anyCase({ mean: anything }) })),
});

const shortName = (name: string): string => name.replace(/^[^[]*::/, "");

/** A table's rows, and the tests that pytest says have failed. One that fails after it was timed has a row too. */
export function withPytestFailures(
  lines: Iterable<string>,
  read: (lines: Iterable<string>) => Iterable<Result>,
): Result[] {
  const failures = new Set<string>();
  function* watched(): Generator<string> {
    for (const line of lines) {
      const test = FAILURE.exec(line)?.[1];
      if (test) failures.add(test);
      yield line;
    }
  }
  const rows = [...read(watched())];
  const isNamed = ({ names, loose }: Result, test: string): boolean => names.includes(loose ? shortName(test) : test);
  return [
    ...rows.filter((row) => ![...failures].some((test) => isNamed(row, test))),
    ...(rows.length > 0 ? [...failures].map((test) => failed([shortName(test), test])) : []),
  ];
}

function* rowsIn(lines: Iterable<string>): Generator<Result> {
  let table: { unit: string; columns: string[] } | undefined;
  let group: string | undefined;
  for (const line of lines) {
    if (line.includes("- benchmark")) group = GROUP.exec(line)?.[1];
    const [, unit, headings] = HEADER.exec(line) ?? [];
    if (unit && headings) table = { unit, columns: headings.replace(/ \(\S+\)/g, "").split(/\s+/) };
    else if (line === "") table = undefined;
    else if (table && !/^-+$/.test(line)) {
      const { columns } = table;
      const cells = line.replace(RATIO, "").split(/\s+/);
      const values = cells.splice(-columns.length);
      const column = ["Mean", "Median", "Min"].find((name) => columns.includes(name));
      // `--benchmark-compare` adds the saved runs as rows, and marks this one.
      const [, name = "", run = "NOW"] = /^(.*?)(?: \((NOW|\d{4}_\S*)\))?$/.exec(cells.join(" ")) ?? [];
      if (!column || run !== "NOW" || !values.every((value) => /^[\d,.;]+$/.test(value))) continue;
      // Without --benchmark-name=long a name lacks its file, and only a group may tell it from another.
      const isLong = shortName(name) !== name;
      const row = result(
        isLong ? [shortName(name), name] : under(group, name),
        values[columns.indexOf(column)],
        table.unit,
      );
      yield isLong ? row : loosely(row);
    }
  }
}

/** `-k` picks test functions, with all their cases. */
export function withKeywords(run: string, names: string[]): string | undefined {
  const functions = names.map((name) => /(?:^|::|\/)(\w+)(\[.*)?$/.exec(name)?.[1]);
  if (!/\bpytest\b/.test(run) || /\s(-\w*k|--(\s|$))/.test(run) || functions.includes(undefined)) return undefined;
  return `${run} -k ${quote([...new Set(functions)].join(" or "))}`;
}

/** pytest-benchmark: its table, whose columns can be chosen, or the file of `--benchmark-json`. */
export const pytestBenchmark: Harness = {
  name: "pytest-benchmark",
  fromJson: (document) =>
    exported
      .parse(document)
      .benchmarks.flatMap(({ name, fullname, stats: { mean } }) =>
        name === undefined || fullname === undefined || mean === undefined ? [] : result([name, fullname], mean, "s"),
      ),
  fromLines: (lines) => withPytestFailures(lines, rowsIn),
  only: withKeywords,
  shared: (run) =>
    /\bpytest\b.*--benchmark-max-time=/.test(run) && !/\s--(benchmark-(timer|min-time)|\s|$)/.test(run)
      ? withClock(run)
      : undefined,
};
