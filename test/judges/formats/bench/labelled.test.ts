import { describe, expect, test } from "vitest";
import { read } from "../read.ts";

const values = ({ measurements }) => Object.fromEntries(measurements.map(({ name, value }) => [name, value]));
const timed = (text, options = {}) => read("bench", text, { ms: 40, timeIfUnknown: true, ...options });
const WALL = { "wall time": 4e7 };

describe("from a --bench of no known harness", () => {
  test.each([
    ["parse: 12.5ms\nprint      3 µs\n", { parse: 12.5e6, print: 3000 }],
    ["sort 1000 rows took 0.25 seconds.\n", { "sort 1000 rows took": 25e7 }],
    ["n=10: 1 ms\nn=100: 9 ms\n", { "n=10": 1e6, "n=100": 9e6 }],
    ["12:00:01.5 [info] load = 2 s\n", { "[info] load": 2e9 }],
    ["parse: min 1 ms, mean 2 ms, max 9 ms\n", { "parse mean": 2e6 }],
    ["| parse | 4 ms | 250 ops/s |\n", { parse: 4e6 }],
    ["small\n  parse: 1 ms\nlarge\n  parse: 5 ms\n", { "small/parse": 1e6, "large/parse": 5e6 }],
    ["run: 1 ms\nrun: 1 ms\nrun: 7 ms\n", { run: 3e6 }],
    ["real\t1m2.5s\n", { real: 625e8 }],
    ["wall time: 3 ms\n", { "wall time (printed)": 3e6 }],
    ["12 ms\nparse: 1,234 ms\nMean: 5\n3 samples\n", {}],
    ["parse: 1,234 ops/sec ±0.5%\nrate: 5 ops/ms\ncopy 2 MB/s\n", { parse: 1234, rate: 5000, copy: 2e6 }],
    ["    Finished `release` profile [optimized] target(s) in 0.05s\nDone in 1.2s.\n", {}],
  ])("%j gives its times beside the whole command's", (text, expected) =>
    expect(values(timed(text))).toEqual({ ...WALL, ...expected }),
  );

  test("the iterations of a long loop are one measurement", () => {
    const text = Array.from({ length: 100 }, (_, n) => `round ${n}: ${n % 2 ? 1 : 3} ms\n`).join("");
    expect(values(timed(text))).toEqual({ ...WALL, "round N": 2e6 });
  });

  test("a long log gives no label that is cut short", () =>
    expect(values(timed("the same request took 3 ms\n".repeat(12_000)))).toEqual({
      ...WALL,
      "the same request took": 3e6,
    }));

  test("a count in a label is no part of its full name", () => {
    const ids = [9120, 9344].map((n) => timed(`hashed ${n} blocks in 1.0 s\n`).measurements[1].id);
    expect(ids[0]).toBe(ids[1]);
  });

  test("the note shows the numbers that were not read, and the flag that reads them", () => {
    const text = "Runs: 20\nMean time : 0.0114\nStd: 0.002\n";
    expect(timed(text).note).toMatch(/whole command is timed.*Mean time: 0.0114, Runs: 20.*--metric 'Mean time'/);
    expect(values(timed(text, { metric: "Mean time" }))).toEqual({ "Mean time": 0.0114 });
  });
});

describe("--metric", () => {
  test.each([
    ["Mean: 0.0114\nMax: 3\n", { Mean: 0.0114 }],
    ["mean 1.5e-05\n", { mean: 1.5e-5 }],
    ["Min: 1, Mean: 2, Max: 3\n", { Mean: 2 }],
    ["Mean: 0.5 (20 runs)\n", { Mean: 0.5 }],
    ["Mean: 2 ms\n", { Mean: 2e6 }],
    ['{"runs":3,"mean":0.25}\n', { mean: 0.25 }],
    ["loads\nMean: 1\ndumps\nMean: 2\n", { "loads/Mean": 1, "dumps/Mean": 2 }],
    ["loads mean=1 max=4\ndumps mean=2 max=5\n", { "loads mean": 1, "dumps mean": 2 }],
  ])("names the number in %j", (text, expected) => expect(values(timed(text, { metric: "Mean" }))).toEqual(expected));

  test("that is not printed is no result, unless a harness gave others", () => {
    expect(() => timed("Max: 3\n", { metric: "Mean" })).toThrow(/no metric "Mean", only Max/);
    expect(values(timed("METRIC a=1\n", { metric: "Mean" }))).toEqual({ a: 1 });
  });
});

test.each([
  ...["a=8 GFLOPS", "a=8 MFLOP/s", "a=8 fps", "a=8 items/s", "a=8 Mbps", "a=8 MB/s/core", "a=8 bytes/cycle"].map(
    (one) => [one, "higher"],
  ),
  ...["ops_per_sec=8", "rowsPerSecond=8", "tokens/s=8", "fps=8"].map((one) => [one, "higher"]),
  ...["a=8 ms", "a=8 KiB", "a=8 ns/item", "a=8 allocs/op", "a=8 cycles/byte"].map((one) => [one, "lower"]),
  ...["parse_ms=8", "bytes=8", "ms_per_row=8", "latency=8"].map((one) => [one, "lower"]),
  ...["a=8 points", "a=8 FLOPs", "a=8 flops/op", "a=8 %", "a=8 hits/op", "a=8 errors/s", "a=8 ms/s"].map((one) => [
    one,
    undefined,
  ]),
  ...["score=8", "ops_ms=8", "mb_s=8", "rate_min=8"].map((one) => [one, undefined]),
])("the direction of %s is %s", (line, goal) => {
  for (const format of ["bench", "metric"]) expect(read(format, `METRIC ${line}\n`).measurements[0].goal).toBe(goal);
});

test("the last number keeps a rate's direction", () =>
  expect(read("metric", "reached 800 MFLOPS\n").measurements[0].goal).toBe("higher"));

test("a name says nothing against the panel's goal", () =>
  expect(read("bench", "METRIC saved_bytes=8\n", { hasGoal: true }).measurements[0].goal).toBeUndefined());

describe("a metric that several JSON entries have", () => {
  const entries = [
    { name: "start", ms: 2 },
    { name: "parse", ms: 40 },
  ];

  test.each([
    [JSON.stringify(entries), "parse.ms"],
    [entries.map((entry) => JSON.stringify(entry)).join("\n"), "parse.ms"],
    [JSON.stringify({ results: entries }, null, 2), "results.parse.ms"],
    [JSON.stringify({ start: { ms: 2 }, parse: { ms: 40 } }), "parse.ms"],
  ])("is not picked by its place in %j", (text, path) => {
    expect(() => read("metric", text, { metric: "ms" })).toThrow(path);
    expect(read("metric", text, { metric: path }).values).toEqual([40]);
  });

  test("is the last of one entry's updates", () =>
    expect(read("metric", '{"step": 1, "ms": 9}\n{"step": 2, "ms": 7}\n', { metric: "ms" }).values).toEqual([7]));
});
