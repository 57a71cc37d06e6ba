import { mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Environment } from "../../base/context.ts";
import { isSetback, usageError } from "../../base/errors.ts";
import { some } from "../../base/text/words.ts";
import type { Project } from "../../engine/project.ts";
import { globalConfigIn } from "../../git/checkouts/standalone.ts";
import { watchCheckout } from "../../git/checkouts/watch.ts";
import { judgeFrom } from "../../judges/panel/variant.ts";
import { BUILD_SCRIPT, PROBE_SCRIPT, type ProbeFiles, readProbe, textIn } from "../../judges/same/probe.ts";
import type { Side } from "../audit/index.ts";
import { readyWorker, runWorker, shownOf, type Worked, type Worker } from "../race/index.ts";
import type { Stage } from "./stage.ts";

export interface Commission {
  worker: Worker;
  /** The probe's folder, from the top of the checkout. */
  folder: string;
  prompt: string;
  /** What the writer's check command runs. */
  check: string;
  env: Environment;
  readable?: string[];
  log: string;
  timeout?: number;
}

/** Without `files`, `fault` says why there is no probe. */
export interface Written {
  worked: Worked;
  files?: ProbeFiles;
  fault?: string;
}

export function writerFrom(project: Project, { agent, run }: { agent?: string; run?: string }): Worker {
  if (agent && run) throw usageError("Give either --run or --agent, not both.", "");
  if (!agent && !run) throw usageError("--run or --agent is missing.", "");
  return readyWorker(project, agent ? { agent } : { run: run as string });
}

export const nameOf = (worker: Worker): string => ("agent" in worker ? worker.agent : worker.run);

/** A shell function for check commands: it builds the probe if that needs it, and runs it with the seed `$1`. */
export const probeFunction = (folder: string): string =>
  `script() { if head -n 1 "$1" | grep -q '^#!'; then chmod +x "$1" && "./$1"; else sh "$1"; fi; }
build() { if [ -f ${folder}/${BUILD_SCRIPT} ]; then script ${folder}/${BUILD_SCRIPT} >&2; fi; }
probe() { (export BC_SEED=$1 BC_PROBE="$PWD/${folder}/${PROBE_SCRIPT}"; script ${folder}/${PROBE_SCRIPT}); }`;

/** A path into the writer's checkout, or into one of the `others`, would run that code on both sides. */
function collect(top: string, folder: string, others: string[]): Omit<Written, "worked"> {
  try {
    const files = readProbe(join(top, folder));
    if (textIn(files, PROBE_SCRIPT).trim() === "") return { fault: "nothing was written to $BC_PROBE" };
    for (const name of [PROBE_SCRIPT, BUILD_SCRIPT].filter((one) => textIn(files, one).includes(top)))
      files[name] = Buffer.from(textIn(files, name).replaceAll(top, ".")).toString("base64");
    // A path as short as /app is as likely to be an input.
    const paths = [dirname(dirname(top)), ...others.filter((path) => dirname(path) !== "/").map((path) => `${path}/`)];
    const tied = Object.keys(files).filter((name) => paths.some((path) => textIn(files, name).includes(path)));
    return tied.length > 0 ? { fault: `${some(tied)} names a checkout by its absolute path` } : { files };
  } catch (error) {
    if (!isSetback(error)) throw error;
    return { fault: "its folder holds more than 200 files or 5 MB" };
  }
}

/**
 * Runs the writer in a side's scratch checkout. That is a repository of its own, and only the probe is taken from it.
 * After Ctrl-C it still returns, with what was spent: the caller must then stop.
 */
export async function write({ judging, sides }: Stage, side: Side, commission: Commission): Promise<Written> {
  const { project, panel } = judging;
  const { worker, folder, check, timeout: timeoutMs } = commission;
  for (const one of sides) {
    const checkout = await judging.checkout(one);
    for (const file of shownOf(panel).concealed) rmSync(join(checkout.folder, file), { force: true });
  }
  const { folder: top, env } = await judging.checkout(side);
  mkdirSync(join(top, folder), { recursive: true });
  const { root, repository, git, report } = project;
  const watched = [...new Set([root, side.candidate.folder ?? root])].filter((path) => path !== repository.commonDir);
  const watches = await Promise.all(watched.map((path) => watchCheckout(git.at(path))));
  const worked = await runWorker(project, {
    ...commission,
    folder: top,
    root,
    env: {
      ...env,
      ...commission.env,
      GIT_CONFIG_GLOBAL: globalConfigIn(top),
      BC_PROBE: join(top, folder, PROBE_SCRIPT),
    },
    judges: [judgeFrom({ name: "probe", run: check })],
    subject: "probe",
    timeoutMs,
    worker,
  });
  if (project.signal.aborted) return { worked, fault: "its writer was interrupted" };
  for (const [n, changes] of watches.entries()) {
    const changed = await changes();
    if (changed.length > 0)
      report.warn(`${watched[n]} changed while the probe was written, and was left so: ${some(changed, 10)}.`);
  }
  return worked.failure
    ? { worked, fault: `its writer failed (${worked.failure})` }
    : { worked, ...collect(top, folder, watched) };
}
