import { toolCommit } from "./commits.ts";
import type { Git } from "./git.ts";
import { isData } from "./status.ts";
import { editTree, type TreeEntry } from "./trees.ts";

/** One path's entry in a tree, and the one that should take its place. Either may be missing. */
export interface Replacement {
  path: string;
  present: TreeEntry | undefined;
  wanted: TreeEntry | undefined;
}

/** What would turn the files of `commit` into those of `from`. */
export async function replacementsFrom(git: Git, commit: string, from: string): Promise<Replacement[]> {
  const records = await git.records(["diff-tree", "-r", "-z", "--raw", "--no-renames", "--no-abbrev", commit, from]);
  return records.flatMap((record, n) => {
    const path = records[n + 1] ?? "";
    if (n % 2 === 1 || isData(path)) return [];
    const [presentMode = "", wantedMode = "", presentId = "", wantedId = ""] = record.slice(1).split(" ");
    const entry = (mode: string, id: string): TreeEntry | undefined => (Number(mode) ? { mode, id, path } : undefined);
    return { path, present: entry(presentMode, presentId), wanted: entry(wantedMode, wantedId) };
  });
}

export const storeText = (git: Git, text: string): Promise<string> =>
  git.run(["hash-object", "-w", "--no-filters", "--stdin"], { input: text });

/** A commit on top of `commit` with these replacements; with none, `commit` itself. */
export async function withReplacements(git: Git, commit: string, all: Replacement[], message: string): Promise<string> {
  if (all.length === 0) return commit;
  const [present, wanted] = [all.flatMap((one) => one.present ?? []), all.flatMap((one) => one.wanted ?? [])];
  return toolCommit(git, await editTree(git, commit, present, wanted), [commit], message);
}
