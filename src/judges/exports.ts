// Files in which a harness gives what its output may lack. They are read along with that output.
import { appendFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Environment } from "../base/context.ts";
import { discard, listFolder, readText } from "../base/disk/files.ts";

/** Called before a run. `addTo` is called after it, with the file that holds its stdout. */
export function expectExports(script: string, temporary: string): { env: Environment; addTo(stdout: string): void } {
  const folder = join(temporary, "exports");
  const results = join(folder, "results");
  const env: Environment = {
    // Its table rounds a quick benchmark's time to nothing.
    ...(script.includes("--codspeed") && { CODSPEED_PROFILE_FOLDER: folder }),
    ...(script.includes("BC_SHORT_RUNS") && { BC_TIMED: join(results, "timed") }),
  };
  if (Object.keys(env).length === 0) return { env, addTo() {} };
  discard(folder);
  mkdirSync(results, { recursive: true });
  return {
    env,
    addTo(stdout) {
      for (const name of listFolder(results)) appendFileSync(stdout, `\n${readText(join(results, name))}\n`);
    },
  };
}
