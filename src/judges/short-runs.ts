import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Environment } from "../base/context.ts";

/** Before a command, this shortens its Benchmark.js runs. Outside a judge it does nothing. */
export const SHORT_RUNS = 'NODE_OPTIONS="$NODE_OPTIONS $BC_SHORT_RUNS"';

/** Benchmark.js has no flags, and takes over five seconds for each benchmark. So its defaults are set as it loads. */
const PRELOAD = `
const Module = require("node:module");
const load = Module._load;
Module._load = function (request) {
  const loaded = load.apply(this, arguments);
  if (/(^|\\/)benchmark(\\/benchmark\\.js)?$/.test(request) && loaded?.Suite && loaded.options)
    for (const [name, value] of Object.entries({ minTime: 0.02, maxTime: 0.3, minSamples: 5 }))
      Object.defineProperty(loaded.options, name, { get: () => value, set() {} });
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
