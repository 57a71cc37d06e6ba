// What a run of a judge leaves in its checkout: tracked files that it rewrote, and files that a later judge may need.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { statOf } from "../../base/disk/files.ts";
import { digest } from "../../base/ids.ts";
import { capture } from "../../base/process/capture.ts";
import type { Git } from "../../git/git.ts";
import { DATA_FOLDER, exactly, isData } from "../../git/status.ts";
import type { Checkout } from "../../workspace/checkout.ts";
import type { Judge } from "../panel/panel.ts";

/** Tools keep these for themselves, and make them again when they are missing. */
const CACHES = ["__pycache__", ".*_cache", ".cache", ".vite*", ".hypothesis", ".eslintcache", "*.tsbuildinfo", ".tap"];
const REPORTS = ["coverage", "coverage.*", ".coverage*", "cover.out", "htmlcov", ".nyc_output", "lcov.info", "Testing"];
const NO_BUILDS = [".git", DATA_FOLDER, ...CACHES, ...REPORTS];

export interface Traces {
  builds: boolean;
  rewrote: Record<string, string>;
}

/** For each file that differs from `commit`, a digest of the lines that do. Where in the file they are is left out. */
async function changesIn(git: Git, commit: string): Promise<Map<string, string>> {
  const args = ["diff-index", "-p", "-U0", "--binary", "--no-renames", "--ignore-submodules=untracked", commit, "--"];
  const patch = await exactly(git).withConfig("core.quotePath=false").run(args);
  const changes = new Map<string, string>();
  for (const part of patch.split(/^diff --git /m).slice(1)) {
    const [both = "", ...lines] = part.trimEnd().split("\n");
    const path = both.slice(0, (both.length - 1) / 2).replace(/^"?a\/|"$/g, "");
    const change = lines.filter((line) => !/^(@@|index) /.test(line)).join("\n");
    if (!isData(path)) changes.set(path, digest(change.replaceAll(git.cwd, ".")));
  }
  return changes;
}

async function hasNewFiles({ folder, env }: Checkout, stamp: string, report: string | undefined): Promise<boolean> {
  const skipped = [...NO_BUILDS.map((name) => ["-name", name]), ...(report ? [["-path", `./${report}`]] : [])];
  const prune = ["(", ...skipped.flatMap((test) => ["-o", ...test]).slice(1), ")", "-prune"];
  const isNew = ["-cnewer", stamp, "(", "!", "-type", "d", "-o", "-empty", ")"];
  const { ok, stdout } = await capture(["find", ".", ...prune, "-o", ...isNew, "-print", "-quit"], folder, env);
  return !ok || stdout !== "";
}

/** Called before a judge runs in a checkout of `commit`, where `git` is. Gives what tells its traces afterwards. */
export async function watchTraces(git: Git, checkout: Checkout, commit: string, { file }: Judge) {
  const stamp = join(checkout.temporary, "started");
  mkdirSync(checkout.temporary, { recursive: true });
  writeFileSync(stamp, commit);
  const before = await changesIn(git, commit);
  return async (): Promise<Traces> => {
    const [after, isLittered] = await Promise.all([changesIn(git, commit), hasNewFiles(checkout, stamp, file)]);
    const changed = [...after].filter(([path, change]) => path !== file && before.get(path) !== change);
    // Some file systems keep whole seconds, and then a quick judge's files look no newer than the stamp.
    const isCoarse = (statOf(stamp)?.mtimeMs ?? 0) % 1000 === 0;
    return { builds: isLittered || isCoarse || changed.length > 0, rewrote: Object.fromEntries(changed) };
  };
}

/** A language's own test command, as detection writes it. Whatever it leaves is no build for a benchmark. */
export const buildsNothing = ({ run = "" }: Judge): boolean =>
  /^(cd \S+ && )?[^;&|\n]*(-m (pytest|unittest)|\bgo test)\b[^;&|\n]*$/.test(run);

/** Whether `later` may need what `earlier` leaves. Reports are no builds, but a judge may read one. */
export function mayNeed(later: Judge, earlier: Judge, builds = true): boolean {
  const [run, report] = [later.run ?? "", earlier.file?.split("/").find((part) => !part.includes("*"))];
  // Cargo builds what each of its commands needs.
  if ([run, earlier.run ?? ""].every((one) => /^cargo [^;&|\n]*$/.test(one)) && / test\b/.test(earlier.run ?? ""))
    return false;
  return builds || later.format === "lcov" || /cov|nyc|c8/.test(run) || (report !== undefined && run.includes(report));
}
