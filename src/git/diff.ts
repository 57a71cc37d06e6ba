import { MB } from "../base/disk/decode.ts";
import type { Git } from "./git.ts";
import { DATA_FOLDER } from "./status.ts";

/** A file above this size enters a history only after a person has looked. */
export const LARGE_FILE = 5 * MB;

export interface DiffSize {
  files: number;
  insertions: number;
  deletions: number;
}

export interface FileChange {
  path: string;
  /** Git's letter: A, D, M or T. */
  status: string;
  insertions: number;
  deletions: number;
}

const diffTree = (from: string, to: string, ...options: string[]): string[] => [
  "diff-tree",
  "-r",
  "--no-renames",
  "--ignore-submodules=none",
  ...options,
  from,
  to,
  "--",
  `:(top,exclude)${DATA_FOLDER}`,
];

export const changedPaths = (git: Git, from: string, to: string): Promise<string[]> =>
  git.records(diffTree(from, to, "-z", "--name-only"));

export async function changedFiles(git: Git, from: string, to: string): Promise<FileChange[]> {
  // Two records for each file from --raw, then one for each from --numstat.
  const records = await git.records(diffTree(from, to, "-z", "--raw", "--numstat"));
  const files = records.length / 3;
  return records.slice(files * 2).map((counts, n) => {
    const [insertions = 0, deletions = 0] = counts.split("\t").map((number) => Number(number) || 0);
    return { path: records[n * 2 + 1] ?? "", status: records[n * 2]?.at(-1) ?? "", insertions, deletions };
  });
}

export const sizeOfChanges = (changes: FileChange[]): DiffSize => ({
  files: changes.length,
  insertions: changes.reduce((sum, change) => sum + change.insertions, 0),
  deletions: changes.reduce((sum, change) => sum + change.deletions, 0),
});

export const patchBetween = (git: Git, from: string, to: string): Promise<string> =>
  git.withConfig("core.quotePath=false").run(diffTree(from, to, "--patch"));

/** Git's own rule knows only lines that are not indented, so it would name a method's class. */
const DEFINITIONS = [
  "!^[ \t]*(if|for|while|switch|catch|else|return|with)[^A-Za-z0-9_]",
  "^[ \t]*(([a-z()]+ )*(def|fn|func|function) .*)",
  "^[ \t]{1,4}(([a-z]+ )*[A-Za-z_#$][A-Za-z0-9_]*\\(.*\\{)$",
  "^[A-Za-z_$].*",
].join("\n");

/** With no context, each hunk's heading is the function that it changes, and never the one before. */
export const patchByFunction = (git: Git, from: string, to: string): Promise<string> =>
  git
    .withConfig("core.quotePath=false", `diff.default.xfuncname=${DEFINITIONS}`)
    .run(diffTree(from, to, "--unified=0"));
