// Benchmark.js and tinybench have no flags, and take one to ten seconds for each benchmark. So they are adjusted as they load.
// They leave the printing to a script, so their values are also written to the file that `BC_TIMED` names.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Environment } from "../base/context.ts";
import { quote } from "../base/text/words.ts";

/** Before a command, this shortens its runs. Outside a judge it does nothing. */
export const SHORT_RUNS = 'NODE_OPTIONS="$NODE_OPTIONS $BC_SHORT_RUNS"';

/** The same for a harness that may be an ES module. It takes a flag that Node 16 refuses. */
export const SHORT_RUNS_ESM = 'NODE_OPTIONS="$NODE_OPTIONS $BC_SHORT_RUNS $BC_SHORT_RUNS_ESM"';

/** The command without the other benchmarks, if it has short runs. A name may have a heading before it. With none, it lists them. */
export const onlyThese = (run: string, names: string[]): string | undefined =>
  [SHORT_RUNS, SHORT_RUNS_ESM].some((start) => run.startsWith(start))
    ? `BC_BENCHMARKS=${quote(JSON.stringify(names))} ${run}`
    : undefined;

/** Its first samples are of code that is not compiled yet. They would make most of a short run's mean, and are left out. */
const BENCHMARK_JS = `
function warmRate(periods) {
  const usual = [...periods].sort((a, b) => a - b)[periods.length >> 2];
  const warm = periods.slice(periods.findIndex((period) => period <= 1.3 * usual));
  return warm.length / warm.reduce((sum, period) => sum + period);
}
function benchmarkJs(Benchmark) {
  if (!Benchmark?.Suite || !Benchmark.options || !Benchmark.prototype || !isNew(Benchmark)) return;
  for (const [name, value] of Object.entries({ minTime: 0.02, maxTime: 0.3, minSamples: 7 }))
    Object.defineProperty(Benchmark.options, name, { get: () => value, set() {} });
  const { emit } = Benchmark.prototype;
  Benchmark.prototype.emit = function (event) {
    const hasEnded = (event.type ?? event) === "complete";
    if (hasEnded && this.hz && this.stats.sample.length > 1) this.hz = warmRate(this.stats.sample);
    if (hasEnded) tell(this.name, this.error ? null : 1e3 / this.hz);
    return emit.apply(this, arguments);
  };
  // One that is left out still completes, with no samples, since the script may wait for that.
  const { run } = Benchmark.prototype;
  Benchmark.prototype.run = function () {
    if (this._original || isRun(this.name)) return run.apply(this, arguments);
    emit.call(this, "complete");
    return this;
  };
}
`;

/** With a shorter time than ours, the script has chosen a number of calls, and that stays. */
const TINYBENCH = `
function tinybench(loaded) {
  if (!loaded?.Bench || !isNew(loaded.Bench)) return;
  const benches = new Set();
  node.on("exit", () => {
    for (const { name, tasks } of benches)
      for (const { name: task, result: { error, latency, mean } = {} } of tasks)
        if (error || latency || mean) tell(task, error ? null : (latency?.mean ?? mean), name);
  });
  const { add } = loaded.Bench.prototype;
  loaded.Bench.prototype.add = function (name) {
    benches.add(this);
    const options = this.opts ?? this;
    for (const [time, calls, ms, most] of [["time", "iterations", 300, 7], ["warmupTime", "warmupIterations", 100, 3]])
      if (options[time] >= ms) Object.assign(options, { [time]: ms, [calls]: Math.min(options[calls], most) });
    return isRun(name) ? add.apply(this, arguments) : this;
  };
}
`;

const PRELOAD = `
const Module = require("node:module");
const node = require("node:process");
const wanted = JSON.parse(node.env.BC_BENCHMARKS || "null");
function tell(name, ms, group, kind = "TIMED") {
  const file = node.env.BC_TIMED;
  if (file && name) require("node:fs").appendFileSync(file, "BC-" + kind + " " + JSON.stringify({ name, group, ms }) + "\\n");
}
const adjusted = new Set();
const isNew = (harness) => !adjusted.has(harness) && adjusted.add(harness);
function isRun(name) {
  if (wanted?.length === 0) tell(name, null, undefined, "LISTED");
  return !wanted || !name || wanted.some((one) => ("/" + one).endsWith("/" + String(name).trim()));
}
${BENCHMARK_JS}${TINYBENCH}
const load = Module._load;
Module._load = function (request) {
  const loaded = load.apply(this, arguments);
  if (/(^|\\/)benchmark(\\/benchmark\\.js)?$/.test(request)) benchmarkJs(loaded);
  if (request === "tinybench") tinybench(loaded);
  return loaded;
};
module.exports = { tinybench };
`;

/** An import cannot be watched without slowing every other, so the copy that the script will get is loaded first. */
const PRELOAD_ESM = `
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { argv } from "node:process";
import adjust from "./short-runs.cjs";
for (const from of [argv[1] ?? "-", "-"]) {
  const folders = createRequire(resolve(from)).resolve.paths("tinybench");
  const file = folders.map((folder) => join(folder, "tinybench/dist/index.js")).find(existsSync);
  if (file) adjust.tinybench(await import(pathToFileURL(file)).catch(() => {}));
}
`;

/** The variables behind `SHORT_RUNS`, for a script that uses them. */
export function shortRuns(script: string, folder: string): Environment {
  if (!script.includes("BC_SHORT_RUNS")) return {};
  const [required, imported] = [join(folder, "short-runs.cjs"), join(folder, "short-runs.mjs")];
  writeFileSync(required, PRELOAD);
  writeFileSync(imported, PRELOAD_ESM);
  return {
    BC_SHORT_RUNS: `--require ${JSON.stringify(required)}`,
    BC_SHORT_RUNS_ESM: `--import ${pathToFileURL(imported)}`,
  };
}
