import { fieldsOf, tryJson } from "../../base/disk/decode.ts";
import { onlyThese } from "../short-runs.ts";
import type { Lister } from "./lister.ts";

/** A script that takes longer is measuring something all the same. */
const LONGEST_MS = 20_000;

/** A script for Benchmark.js or tinybench is run with none of its benchmarks, and tells which it would have added. */
export const preloaded: Lister = {
  harness: "Benchmark.js or tinybench",
  runs: /^NODE_OPTIONS="\S+ \$BC_SHORT_RUNS/,
  async list({ command, run }) {
    const lines = (await run(onlyThese(command, []) ?? "false", LONGEST_MS))?.match(/(?<=^BC-LISTED ).*/gm);
    return lines?.map((line) => ({ name: String(fieldsOf(tryJson(line)).name).trim() }));
  },
};
