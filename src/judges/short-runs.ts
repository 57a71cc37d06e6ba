import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Environment } from "../base/context.ts";
import { quote } from "../base/text/words.ts";

/** Before a command, this shortens its Benchmark.js runs. Outside a judge it does nothing. */
export const SHORT_RUNS = 'NODE_OPTIONS="$NODE_OPTIONS $BC_SHORT_RUNS"';

/** Before `SHORT_RUNS`, this leaves out the other benchmarks. A name may have a heading before it. */
export const onlyThese = (names: string[]): string => `BC_BENCHMARKS=${quote(JSON.stringify(names))}`;

/**
 * Benchmark.js has no flags, and takes over five seconds for each benchmark. So it is adjusted as it loads.
 * The first samples are of code that is not compiled yet. They would make most of a short run's mean, and are left out.
 */
const PRELOAD = `
const Module = require("node:module");
const load = Module._load;
const wanted = JSON.parse(require("node:process").env.BC_BENCHMARKS || "null");
const isWanted = (name) => !wanted || !name || wanted.some((one) => ("/" + one).endsWith("/" + String(name).trim()));
const adjusted = new Set();
function warmRate(periods) {
  const usual = [...periods].sort((a, b) => a - b)[periods.length >> 2];
  const warm = periods.slice(periods.findIndex((period) => period <= 1.3 * usual));
  return warm.length / warm.reduce((sum, period) => sum + period);
}
Module._load = function (request) {
  const loaded = load.apply(this, arguments);
  if (/(^|\\/)benchmark(\\/benchmark\\.js)?$/.test(request) && loaded?.Suite && loaded.options && loaded.prototype && !adjusted.has(loaded)) {
    adjusted.add(loaded);
    for (const [name, value] of Object.entries({ minTime: 0.02, maxTime: 0.3, minSamples: 7 }))
      Object.defineProperty(loaded.options, name, { get: () => value, set() {} });
    const { emit } = loaded.prototype;
    loaded.prototype.emit = function (event) {
      if ((event.type ?? event) === "complete" && this.hz && this.stats.sample.length > 1) this.hz = warmRate(this.stats.sample);
      return emit.apply(this, arguments);
    };
    const { add } = loaded.Suite.prototype;
    loaded.Suite.prototype.add = function (first, ...rest) {
      const name = typeof first === "string" ? first : typeof first === "object" && first?.name;
      return isWanted(name) ? add.call(this, first, ...rest) : this;
    };
  }
  return loaded;
};
`;

/** The variable behind `SHORT_RUNS`, for a script that uses it. */
export function shortRuns(script: string, folder: string): Environment {
  if (!script.includes("BC_SHORT_RUNS")) return {};
  const path = join(folder, "short-runs.cjs");
  writeFileSync(path, PRELOAD);
  return { BC_SHORT_RUNS: `--require ${JSON.stringify(path)}` };
}
