// The samples are what the real harnesses printed for small benchmarks. Those written out here follow the harness's manual.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { narrowed } from "../../../../src/judges/formats/bench/index.ts";
import { FORMS } from "../../../support/forms.ts";
import { produce, read } from "../read.ts";

const sample = (name) => readFileSync(new URL(`samples/${name}.txt`, import.meta.url), "utf8");
const shown = ({ measurements }) =>
  Object.fromEntries(
    measurements.map(({ name, value, unit, goal }) => [name, `${Number(value.toPrecision(4))} ${unit} ${goal}`]),
  );
const ns = (value) => `${value} ns lower`;
const json = (value) => JSON.stringify(value, null, 2);

const DIVAN = `parse         fastest   │ slowest   │ median    │ mean      │ samples │ iters
├─ empty      1.2 ns    │ 3 ns      │ 1.5 ns    │ 1.6 ns    │ 100     │ 204800
╰─ sized                │           │           │           │         │
   ╰─ 100     2.1 µs    │ 9.9 µs    │ 2.5 µs    │ 2.7 µs    │ 100     │ 200
              47 MB/s   │ 10 MB/s   │ 40 MB/s   │ 37 MB/s   │         │
`;
const JMH = `Benchmark          (size)   Mode  Cnt     Score    Error   Units
Parser.parse           10   avgt    5    12,500 ±  0,300   us/op
Parser.parse:gc.time   10   avgt    5     3.000               ms
Parser.print          N/A  thrpt    5  3161.000 ± 20.000  ops/ms
`;
const DOTNET = `| Method | N  | Mean       | Error   | Allocated |
|------- |--- |-----------:|--------:|----------:|
| Parse  | 10 | 3,161.0 ns | 12.1 ns |      96 B |
| Print  | 10 |         NA |      NA |        NA |
`;

describe.each([
  ["vitest bench", sample("vitest-1"), 5, { "parse > small": ns(449.7), "parse > deep > small": ns(3300000) }],
  ["vitest bench", sample("vitest-5"), 6, { "|bench| b.bench.js > parse > sizes > large 1000": ns(28100) }],
  ["tinybench", sample("tinybench-2"), 2, { "a b": ns(1696), slow: ns(8480000) }],
  ["tinybench", sample("tinybench-6"), 2, { "a b": ns(362.7), slow: ns(4438000) }],
  ["mitata", sample("mitata"), 2, { "a b": ns(1430), "g/parse": ns(710.2) }],
  ["benchmark.js", sample("benchmark-js"), 2, { "large input/parse": "2045000 ops/s higher" }],
  [
    "go test -bench",
    sample("go"),
    16,
    {
      "BenchmarkJoin/size-100": ns(2177),
      "BenchmarkJoin/size-100 MB/s": "45940000 B/s higher",
      "BenchmarkJoin/size-100 B/op": "112 B lower",
      "example.com/m.BenchmarkNoisy": ns(89.86),
      "example.com/m/sub.BenchmarkNoisy allocs/op": "0 allocs/op lower",
      "BenchmarkNoisy items/s": "5 items/s higher",
    },
  ],
  ["cargo bench", "test a::b ... bench:       3,161 ns/iter (+/- 975) = 3 MB/s\n", 1, { "a::b": ns(3161) }],
  ["criterion", sample("criterion"), 2, { "sum 10": ns(14.51), "a rather long group name/sum/1000": ns(1400) }],
  [
    "Catch2",
    sample("catch2"),
    3,
    { "strings/inner/short": ns(6.921), "a name that is so long that it must be wrapped over two lines": ns(586.3) },
  ],
  ["divan", DIVAN, 2, { empty: ns(1.5), "sized/100": ns(2500) }],
  ["pytest-benchmark", sample("pytest-benchmark"), 4, { test_sum: ns(6984), test_sleep: ns(2138000) }],
  ["Google Benchmark", sample("google-benchmark"), 3, { "BM_Make<std::string>/8": ns(26.3), BM_Ms: ns(14000) }],
  ["JMH", JMH, 2, { "Parser.parse(size=10)": ns(12500), "Parser.print": "3161000 ops/s higher" }],
  ["BenchmarkDotNet", DOTNET, 1, { "Parse(N=10)": ns(3161) }],
  ["hyperfine", sample("hyperfine"), 2, { x: ns(30600000), true: ns(1100000) }],
  ["METRIC lines", "METRIC a=2ms\nMETRIC b=5 req/s\n", 2, { a: ns(2000000), b: "5 ops/s higher" }],
  ["JSON list", json([{ name: "a", value: 2, unit: "KiB" }]), 1, { a: "2048 B lower" }],
  [
    "pytest-benchmark",
    json({ benchmarks: [{ name: "a", fullname: "t.py::a", stats: { mean: 0.002, data: [1] } }] }),
    1,
    { a: ns(2000000) },
  ],
  [
    "Google Benchmark",
    json({ benchmarks: [{ name: "a", real_time: 2, cpu_time: 1, time_unit: "us" }] }),
    1,
    { a: ns(2000) },
  ],
])("%s, sample %#", (harness, text, count, values) => {
  test("gives each benchmark with its unit and direction, on either stream", () => {
    for (const reading of [read("bench", text), read("bench", "", { stderr: text })]) {
      expect([reading.harness, reading.measurements.length]).toEqual([harness, count]);
      expect(shown(reading)).toMatchObject(values);
    }
  });

  test("reads the same however it was saved", () => {
    for (const [name, form] of Object.entries(FORMS))
      expect(shown(read("bench", form(text))), name).toMatchObject(values);
  });
});

test("a benchmark that failed is named, and is no value", () => {
  for (const [text, name] of [
    [sample("vitest-1"), "other > throws"],
    [sample("google-benchmark"), "BM_Bad"],
    [DOTNET, "Print(N=10)"],
  ])
    expect(read("bench", text)).toMatchObject({ note: `gave no value for ${name}`, passed: false });
});

test("repeats that were asked for are one measurement, their median", () => {
  const text = [30, 10, 20].map((value) => `BenchmarkA-8 \t 100\t ${value} ns/op\n`).join("");
  expect(read("bench", text, { run: "go test -bench . -count 3" }).measurements).toEqual([
    { name: "BenchmarkA", value: 20, unit: "ns", goal: "lower" },
  ]);
  expect(read("bench", text, { run: "go test -bench ." }).measurements[0].printed).toBe(3);
});

test.each([
  ["took 12 ms\n", {}, /no benchmark results/],
  ['[{"name": "a", "value": 1, "unit": "s"},]', {}, /JSON that is broken/],
  ["METRIC a=1,234\n", {}, /two ways/],
  [sample("go"), { code: 1 }, /exited with 1/],
  ["test a ... ok\ntest result: ok. 1 passed; 0 failed\n", {}, /no benchmark results/],
])("output %# is no result", (text, options, why) => expect(() => read("bench", text, options)).toThrow(why));

test("a µ in a legacy code page is still one", () => {
  const text = Buffer.from("a  time:   [1.0 µs 1.5 µs 2.0 µs]\n", "latin1");
  expect(shown(read("bench", text))).toEqual({ a: ns(1500) });
});

test("only --bench times a command whose output is not known", () => {
  const reading = read("bench", "took 12 ms\n", { ms: 40, timeIfUnknown: true });
  expect([shown(reading), reading.note]).toEqual([{ "wall time": ns(40000000) }, expect.stringContaining("timed")]);
});

describe("later rounds", () => {
  test.each([
    [
      "go test ./... -bench=. -benchmem",
      "go test -bench",
      ["BenchmarkA B/op", "m.BenchmarkB/x"],
      "go test ./... -bench='^(BenchmarkA|BenchmarkB)$' -benchmem",
    ],
    [
      "cd a && cargo bench --bench '*' -- --noplot",
      "criterion",
      ["a/1.5"],
      "cd a && cargo bench --bench '*' -- --noplot '^(a/1\\.5)$'",
    ],
    [
      "RUSTC_BOOTSTRAP=1 cargo bench --lib",
      "cargo bench",
      ["a::b"],
      "RUSTC_BOOTSTRAP=1 cargo bench --lib -- --exact a::b",
    ],
    [
      "python3 -m pytest b",
      "pytest-benchmark",
      ["test_a[1]", "t.py::test_b"],
      "python3 -m pytest b -k 'test_a or test_b'",
    ],
    ["make bench", "go test -bench", ["BenchmarkA"], undefined],
    ["pytest | tee log", "pytest-benchmark", ["test_a"], undefined],
    ["pytest -k fast", "pytest-benchmark", ["test_a"], undefined],
    ["vitest bench", "vitest bench", ["a #2"], undefined],
  ])("of %s", (run, harness, names, command) => expect(narrowed(run, harness, names)).toBe(command));

  test("the real vitest runs only the benchmarks that are asked for", () => {
    const benches = ["a (1)", "b"].map((name) => `bench("${name}", () => {}, { time: 5, warmupTime: 1 });`);
    const files = {
      "a.bench.mjs": `import { bench, describe } from "vitest"; describe("s", () => { ${benches.join("")} });`,
    };
    const names = (run) => produce("bench", files, run).measurements.map(({ name }) => name);
    expect(names("vitest bench --run").sort()).toEqual(["s > a (1)", "s > b"]);
    expect(names(narrowed("vitest bench --run", "vitest bench", ["s > a (1)"]))).toEqual(["s > a (1)"]);
  });
});
