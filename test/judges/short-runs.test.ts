import { join } from "node:path";
import { expect, test } from "vitest";
import { narrowed } from "../../src/judges/formats/bench/index.ts";
import { SHORT_RUNS, SHORT_RUNS_ESM, shortRuns } from "../../src/judges/short-runs.ts";
import { LONG, repository, sandbox } from "../support/sandbox.ts";

const TINYBENCH = join(import.meta.dirname, "../../node_modules/tinybench");
const WHOLE = `${SHORT_RUNS} node bench.js`;

/** The parts of Benchmark.js that are adjusted. */
const LIBRARY = `module.exports = class {
  static options = {};
  static Suite = class {};
  constructor(name) { this.name = name; }
  run() { console.log(this.name); }
  emit() { console.log(this.hz ?? "complete"); }
}`;

function linesOf(script, command) {
  const files = { "benchmark.js": LIBRARY, "bench.js": `const Benchmark = require("./benchmark"); ${script}` };
  const folder = sandbox().at("p").write(files);
  return folder.with(shortRuns(command, folder.path)).sh(command).trim().split("\n");
}

test("Benchmark.js runs only the wanted benchmarks, and the others complete at once", () => {
  const script = `for (const name of ["it's $long", "long", "short", "other"]) new Benchmark(name).run()`;
  expect(linesOf(script, WHOLE)).toEqual(["it's $long", "long", "short", "other"]);
  const some = narrowed(WHOLE, "benchmark.js", ["it's $long", "heading/short"]);
  expect(linesOf(script, some)).toEqual(["it's $long", "complete", "short", "complete"]);
  expect(narrowed("node bench.js", "benchmark.js", ["short"])).toBeUndefined();
});

test("its rate leaves out the slow samples at the start, and keeps a later one", () => {
  const script = `Object.assign(new Benchmark(), { hz: 9, stats: { sample: [40, 9, 1, 1, 1, 6, 1] } }).emit("complete")`;
  expect(linesOf(script, WHOLE)).toEqual(["0.5"]);
});

test.each([
  ["bench.mjs", 'import { Bench } from "tinybench"'],
  ["bench.cjs", 'const { Bench } = require("tinybench")'],
])("tinybench in %s gets short runs of the wanted tasks, and keeps a set number of calls", (file, load) => {
  const script = `${load};
    for (const options of [{ time: 1e4, warmupTime: 1e3, iterations: 64 }, { time: 0, warmupTime: 0, iterations: 500 }]) {
      const bench = new Bench(options).add("a", () => {}).add("b", () => {});
      console.log(bench.time, bench.warmupTime, bench.iterations, bench.tasks.map(({ name }) => name).join());
    }`;
  const folder = sandbox()
    .at("p")
    .write({ [`perf/${file}`]: script });
  folder.sh(`mkdir node_modules && ln -s ${TINYBENCH} node_modules`);
  const command = narrowed(`${SHORT_RUNS_ESM} node perf/${file}`, "tinybench", ["heading/b"]);
  expect(folder.with(shortRuns(command, folder.path)).sh(command).trim()).toBe("300 100 7 b\n0 0 500 b");
});

test("tinybench's tasks are listed, and read from a script that prints none of them", LONG, () => {
  const repo = repository({
    ".gitignore": "node_modules",
    "package.json": JSON.stringify({ scripts: { bench: "node bench.mjs" } }),
    "scripts/setup": `mkdir node_modules && ln -s ${TINYBENCH} node_modules`,
    "bench.mjs": `import { Bench } from "tinybench";
      let ms = 0;
      await new Bench({ time: 0, now: () => ms }).add("parse", () => { ms += 3; }).add("other", process.abort).run();
      console.log("Done");`,
  });
  const [{ measurements }] = repo.write({ edit: "" }).json("rank", ".", "--only", "parse").judges;
  expect(measurements).toMatchObject([{ name: "parse", unit: "ns", baseline: 3e6 }]);
});
