// Listing a suite's benchmarks without running them. A harness that allows it is a `Lister`, and a line in `LISTERS`.

import { join, posix } from "node:path";
import type { Context } from "../../base/context.ts";
import { readText } from "../../base/disk/files.ts";
import { runCommand } from "../../base/process/shell.ts";
import { Git } from "../../git/git.ts";
import type { Checkout } from "../../workspace/checkout.ts";
import { expectExports } from "../exports.ts";
import { narrowed, partsOf } from "../formats/bench/index.ts";
import type { Judge } from "../panel/panel.ts";
import { nameMatcher } from "../panel/variant.ts";
import { shortRuns } from "../short-runs.ts";
import { asv } from "./asv.ts";
import { go } from "./go.ts";
import type { CommandSite, Listed, Lister } from "./lister.ts";
import { preloaded } from "./preloaded.ts";
import { criterion, googleBenchmark, libtest } from "./programs.ts";
import { codspeed, pytest } from "./pytest.ts";
import { vitest } from "./vitest.ts";

export { nearestFirst } from "./nearest.ts";
export type { Listed };

const LISTERS: Lister[] = [go, pytest, codspeed, asv, vitest, libtest, criterion, googleBenchmark, preloaded];

/** Only where the command can also be told to run some of them. */
export const listerFor = ({ run = "", format, file }: Judge): Lister | undefined =>
  LISTERS.find(
    ({ runs, harness }) =>
      format === "bench" && !file && runs.test(partsOf(run)?.last ?? "") && narrowed(run, harness, ["Benchmark"]),
  );

const folderOf = (run: string): string =>
  posix.join(".", ...[...(partsOf(run)?.before ?? "").matchAll(/(?:^|&& )cd '?([^' ]+)/g)].map(([, to = ""]) => to));

function placeOf({ signal }: Context, checkout: Checkout, { run = "", timeout }: Judge): CommandSite {
  const folder = folderOf(run);
  return {
    command: partsOf(run)?.last ?? run,
    folder,
    async files(pattern, ...globs) {
      const args = [
        "grep",
        "--untracked",
        "-lzIE",
        "-e",
        pattern,
        "--",
        ...globs.map((glob) => posix.join(folder, glob)),
      ];
      const found = (await new Git(checkout.folder, checkout.env).find(args)) ?? "";
      return found.split("\0").flatMap((file) => (file ? [[file, readText(join(checkout.folder, file)) ?? ""]] : []));
    },
    async run(command, timeoutMs = timeout) {
      const { folder: cwd, temporary, logs } = checkout;
      const [stdout, stderr] = [join(temporary, `list-${performance.now()}`), join(logs, "list.log")];
      const script = (partsOf(run)?.before ?? "") + command;
      const exported = expectExports(script, temporary);
      const env = { ...checkout.env, ...exported.env, ...shortRuns(script, temporary) };
      const { code, stopped } = await runCommand({ script, cwd, env, signal, stdout, stderr, timeoutMs });
      if (code !== 0 || stopped) return undefined;
      exported.addTo(stdout);
      return readText(stdout);
    },
  };
}

export const listBenchmarks = async (
  context: Context,
  checkout: Checkout,
  judge: Judge,
): Promise<Listed[] | undefined> => listerFor(judge)?.list(placeOf(context, checkout, judge));

/** Those that may give a measurement with such a name. That name may have a group before theirs, or a case after it. */
export function matching(listed: Listed[], glob: string): Listed[] {
  const parts = [glob, glob.split(/[/[ ]/)[0], glob.split(/ > |::|\./).at(-1)].filter((part) => part !== undefined);
  const isLike = (part: string) => {
    const matches = nameMatcher(part);
    return ({ name }: Listed): boolean => matches(name) || (name.includes("*") && nameMatcher(name)(part));
  };
  return parts.map((part) => listed.filter(isLike(part))).find((found) => found.length > 0) ?? [];
}

/** A judge's command, with no other files to build than those of these benchmarks. */
export function commandWithin(judge: Judge, run: string, listed: Listed[]): string {
  const files = listed.flatMap(({ file }) => (file ? posix.relative(folderOf(run), file) : []));
  const within = files.length > 0 && listerFor(judge)?.within;
  const parts = partsOf(run);
  return within && parts ? parts.before + within(parts.last, files) : run;
}
