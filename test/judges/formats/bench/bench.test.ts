// The samples are what the real harnesses printed for small benchmarks.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { narrowed } from "../../../../src/judges/formats/bench/index.ts";
import { FORMS } from "../../../support/forms.ts";
import { LONG } from "../../../support/sandbox.ts";
import { produce, read } from "../read.ts";
import {
  CRITERION_PANIC,
  DIVAN,
  DOTNET,
  HYPERFINE_2,
  HYPERFINE_2_EXPORT,
  JMH,
  JMH_FAILURE,
  STATISTICS,
  TIMEIT,
  VITEST_5_REPORT,
} from "./written.ts";

const sample = (name) => readFileSync(new URL(`samples/${name}.txt`, import.meta.url), "utf8");
const shown = ({ measurements }) =>
  Object.fromEntries(
    measurements.map(({ name, value, unit, goal }) => [name, `${Number(value.toPrecision(4))} ${unit} ${goal}`]),
  );
const ns = (value) => `${value} ns lower`;
const json = (value) => JSON.stringify(value, null, 2);

describe.each([
  ["vitest bench", sample("vitest-1"), 5, { "parse > small": ns(449.7), "parse > deep > small": ns(3300000) }],
  ["vitest bench", sample("vitest-5"), 6, { "|bench| b.bench.js > parse > sizes > large 1000": ns(42750) }],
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
  ["divan", DIVAN, 2, { empty: ns(1.6), "sized/100": ns(2700) }],
  ["pytest-benchmark", sample("pytest-benchmark"), 4, { test_sum: ns(6984), test_sleep: ns(2138000) }],
  ["Google Benchmark", sample("google-benchmark"), 3, { "BM_Make<std::string>/8": ns(26.3), BM_Ms: ns(14000) }],
  ["JMH", JMH, 2, { "Parser.parse(size=10)": ns(12500), "Parser.print": "3161000 ops/s higher" }],
  ["BenchmarkDotNet", DOTNET, 1, { "Parse(N=10)": ns(3161) }],
  ["hyperfine", sample("hyperfine"), 2, { x: ns(30600000), true: ns(1100000) }],
  ["hyperfine", HYPERFINE_2, 1, { "./app --fast": ns(201700000) }],
  ["hyperfine", json(HYPERFINE_2_EXPORT), 1, { fast: ns(300000000) }],
  ["mitata", sample("mitata-markdown"), 3, { top: ns(47.43), "parse/small": ns(106.3), after: ns(103.8) }],
  ["mitata", sample("mitata-markdown").replace(/^\| (benchmark|top) .*\n/gm, ""), 2, { "parse/small": ns(106.3) }],
  ["vitest bench", sample("vitest-codspeed"), 2, { "print > large": ns(123) }],
  ["vitest bench", sample("vitest-5-broken"), 2, { "queue > spiky": ns(556700), "queue > tiny": ns(34.58) }],
  ["vitest bench", json(VITEST_5_REPORT), 1, { "queue > spiky": ns(625800) }],
  ["Google Benchmark", sample("google-repetitions"), 3, { "BM_mean/8": ns(1.31), BM_stddev: ns(1.38) }],
  ["Google Benchmark", STATISTICS, 3, { BM_mean: ns(10), BM_median: ns(20), BM_stddev: ns(30) }],
  ["timeit", "1 loop, best of 2: 1.01e+04 usec per loop\n", 1, { timeit: ns(10100000) }],
  ["timeit", "sum: 100 loops, best of 5: 357 nsec per loop\n", 1, { sum: ns(357) }],
  ["timeit", TIMEIT, 2, { sum: ns(357), sorted: ns(7200) }],
  ["pyperf", sample("pyperf"), 2, { "sum small": ns(425), sort: ns(7240) }],
  ["pyperf", "Mean +- std dev: 396 ns +- 54 ns\n", 1, { pyperf: ns(396) }],
  ["pyperf", sample("pyperf-json"), 2, { "sum small": ns(424.9), sort: ns(7237) }],
  [
    "asv",
    sample("asv"),
    16,
    {
      "b.time_sum": ns(488),
      "b.One.time_one(1)": ns(73.5),
      "b.Sort.time_sorted(1000, a down)": ns(8050),
      "b.peakmem_list": "19800000 B lower",
      "b.track_count": "42 undefined undefined",
    },
  ],
  ["pytest-codspeed", sample("pytest-codspeed"), 4, { test_sum: ns(603.6), "test_sort[1000]": ns(10790) }],
  [
    "pytest-codspeed",
    json({ benchmarks: [{ name: "test_a", uri: "t.py::test_a", stats: { min_ns: 429, mean_ns: 578 } }] }),
    1,
    { test_a: ns(578) },
  ],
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

test.each([
  [sample("go-broken"), ["BenchmarkFatal/size-10", "BenchmarkLate", "m/a.BenchmarkPanic", "m/b.BenchmarkPanic"]],
  [`${sample("go")}FAIL\texample.com/m/other [build failed]\n`, ["example.com/m/other"]],
  [sample("pytest-broken"), ["test_div[0]", "test_wrong"]],
  [sample("vitest-3-broken"), ["parse > small", "parse > throws", "alone > throws too", "c.bench.js"]],
  [sample("vitest-5-broken"), ["broken"]],
  [json(VITEST_5_REPORT), ["broken"]],
  [sample("asv"), ["b.One.time_one(2)", "b.time_throws"]],
  [sample("google-repetitions"), ["BM_bad"]],
  [sample("mitata-markdown"), ["parse/bad"]],
  ["bad: \nok x 6,866,729 ops/sec ±33.93% (3 runs sampled)\nfile: errno: -2,code: ENOENT,path: a\n", ["bad", "file"]],
  [`${HYPERFINE_2}Benchmark 2: false\nError: Command terminated with non-zero exit code: 1.\n`, ["false"]],
  [CRITERION_PANIC, ["b"]],
  [JMH_FAILURE, ["app.Parser.scan"]],
  [JMH.replace("3161.000 ± 20.000", "≈ 10⁻⁴"), ["Parser.print"]],
])("benchmarks that crashed are listed, and the others count, in output %#", (text, broken) => {
  const reading = read("bench", text, { code: 1 });
  expect(reading.broken).toEqual(broken);
  expect(reading.measurements.length).toBeGreaterThan(0);
});

test("format: hyperfine reads the export of version 2, and gives the mean", () => {
  const reading = read("hyperfine", json(HYPERFINE_2_EXPORT));
  expect([reading.values, shown(reading)]).toEqual([[0.1, 0.1, 0.7], { judge: "300000000 ns undefined" }]);
  const failed = json(HYPERFINE_2_EXPORT).replace('"exit_code": 0', '"exit_code": null');
  expect(() => read("hyperfine", failed)).toThrow(/command that failed/);
  expect(() => read("bench", failed)).toThrow(/no value for fast/);
});

test("repeats that were asked for are one measurement, their median", () => {
  const text = [30, 10, 20].map((value) => `BenchmarkA-8 \t 100\t ${value} ns/op\n`).join("");
  expect(read("bench", text, { run: "go test -bench . -count 3" }).measurements).toEqual([
    { name: "BenchmarkA", id: "BenchmarkA-8", value: 20, unit: "ns", goal: "lower" },
  ]);
  expect(read("bench", text, { run: "go test -bench ." }).measurements[0].printed).toBe(3);
});

test.each([
  ["took 12 ms\n", {}, /no benchmark results/],
  ['[{"name": "a", "value": 1, "unit": "s"},]', {}, /JSON that is broken/],
  ["Benchmark Results\n┃ Benchmark ┃┃┃┃┃\n│  test_sum │││││\n", {}, /cut to the terminal's width/],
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
  expect([shown(reading), reading.note]).toEqual([
    { "wall time": ns(40000000), took: ns(12000000) },
    expect.stringContaining("timed"),
  ]);
});

describe("later rounds", () => {
  test.each([
    [
      "go test ./... -bench=. -benchmem",
      "go test -bench",
      ["BenchmarkA B/op", "BenchmarkA", "m.BenchmarkB/1.5 B/op", "BenchmarkC/x#01"],
      "go test ./... -bench='^BenchmarkA$|^BenchmarkB$/^(1\\.5)$|^BenchmarkC$/^(x)' -benchmem",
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

  test("the real vitest runs only the benchmarks that are asked for", LONG, () => {
    const benches = ["a (1)", "b"].map((name) => `bench("${name}", () => {}, { time: 5, warmupTime: 1 });`);
    const files = {
      "a.bench.mjs": `import { bench, describe } from "vitest"; describe("s", () => { ${benches.join("")} });`,
    };
    const names = (run) => produce("bench", files, run).measurements.map(({ name }) => name);
    expect(names("vitest bench --run").sort()).toEqual(["s > a (1)", "s > b"]);
    expect(names(narrowed("vitest bench --run", "vitest bench", ["s > a (1)"]))).toEqual(["s > a (1)"]);
  });
});
