// A diff as hunks, and the tree that any choice of them makes.
import pLimit from "p-limit";
import type { Git } from "../../../git/git.ts";
import { isData } from "../../../git/status.ts";
import { editTree, readBlobs, type TreeEntry } from "../../../git/trees.ts";

/** One file on both sides. Where it is split into hunks, `lines` are its old ones. */
interface File {
  before: TreeEntry | undefined;
  after: TreeEntry | undefined;
  lines: string[];
}

export interface Hunk {
  file: File;
  path: string;
  /** `edit` is a run of changed lines; `whole` is a content that is not split. */
  kind: "edit" | "whole" | "added" | "deleted" | "renamed" | "mode";
  /** For an edit: how many old lines stand before it, and its first line in the new file. */
  at: number;
  line: number | null;
  /** With their line ends, and in Latin-1, which carries any bytes. */
  removed: string[];
  added: string[];
}

const isRegular = (entry: TreeEntry | undefined): entry is TreeEntry => entry?.mode.startsWith("100") === true;

async function changedFiles(git: Git, base: string, tip: string): Promise<File[]> {
  const options = ["-r", "-z", "--raw", "--no-abbrev", "--find-renames", "--ignore-submodules=none"];
  const records = await git.records(["diff-tree", ...options, base, tip]);
  const files: File[] = [];
  for (let n = 0; n < records.length; ) {
    const [oldMode = "", newMode = "", oldId = "", newId = "", status] = (records[n++] as string).slice(1).split(" ");
    const oldPath = records[n++] as string;
    const newPath = status?.startsWith("R") ? (records[n++] as string) : oldPath;
    const entry = (mode: string, id: string, path: string): TreeEntry | undefined =>
      Number(mode) && !isData(path) ? { mode, id, path } : undefined;
    files.push({ before: entry(oldMode, oldId, oldPath), after: entry(newMode, newId, newPath), lines: [] });
  }
  return files.filter(({ before, after }) => before ?? after);
}

/** Whatever the user's config says: no context, so that changes a line apart are hunks of their own. */
const PLAIN_DIFF = ["-U0", "--inter-hunk-context=0", "--histogram", "--no-ext-diff", "--no-textconv", "--no-color"];

/** Each edit's place and length on both sides. A binary file has none. */
async function editsBetween(git: Git, before: TreeEntry, after: TreeEntry) {
  const patch = await git.run(["diff", ...PLAIN_DIFF, before.id, after.id], { encoding: "latin1" });
  return [...patch.matchAll(/\n@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/g)].map(([, ...numbers]) => {
    const [from = 0, removes = 1, to = 0, adds = 1] = numbers.map((text) => Number(text ?? 1));
    return { at: removes > 0 ? from - 1 : from, removes, start: adds > 0 ? to - 1 : to, adds };
  });
}

/** A larger file is kept or dropped whole, and is never read. */
const SPLIT_UP_TO = 8 * 2 ** 20;

/** Both sides' lines; none for a side that is missing or is not text. */
async function linesOf(git: Git, entries: (TreeEntry | undefined)[]): Promise<(string[] | undefined)[]> {
  const read = async ({ id }: TreeEntry): Promise<string[] | undefined> => {
    if (Number(await git.run(["cat-file", "-s", id])) > SPLIT_UP_TO) return undefined;
    const [blob] = (await readBlobs(git, [id])) as [Buffer];
    return blob.includes(0) ? undefined : (blob.toString("latin1").match(/[^\n]*\n|[^\n]+/g) ?? []);
  };
  return Promise.all(entries.map((entry) => (isRegular(entry) ? read(entry) : undefined)));
}

async function hunksOf(git: Git, file: File, staysWhole: (path: string) => boolean): Promise<Hunk[]> {
  const { before, after } = file;
  const { path } = (after ?? before) as TreeEntry;
  const hunk = (kind: Hunk["kind"], rest?: Partial<Hunk>): Hunk => {
    return { file, path, kind, at: 0, line: null, removed: [], added: [], ...rest };
  };
  const isSame = before?.id === after?.id && isRegular(before) === isRegular(after);
  const [old, now] = isSame ? [] : await linesOf(git, [before, after]);
  if (!before || !after) return [hunk(after ? "added" : "deleted", { removed: old ?? [], added: now ?? [] })];
  const edits = (old && now ? await editsBetween(git, before, after) : []).map(({ at, removes, start, adds }) => {
    const [removed, added] = [old?.slice(at, at + removes), now?.slice(start, start + adds)];
    return hunk("edit", { at, line: start + 1, removed, added });
  });
  file.lines = old ?? [];
  const whole = { removed: edits.flatMap(({ removed }) => removed), added: edits.flatMap(({ added }) => added) };
  return [
    ...(before.path === after.path ? [] : [hunk("renamed")]),
    ...(before.mode !== after.mode && isRegular(before) && isRegular(after) ? [hunk("mode")] : []),
    ...(isSame ? [] : edits.length > 0 && !staysWhole(path) ? edits : [hunk("whole", whole)]),
  ];
}

/** The hunks between two commits, in the order of the diff. */
export async function hunksBetween(
  git: Git,
  base: string,
  tip: string,
  staysWhole: (path: string) => boolean,
): Promise<Hunk[]> {
  const files = await changedFiles(git, base, tip);
  return (await pLimit(8).map(files, (file) => hunksOf(git, file, staysWhole))).flat();
}

function edited({ lines }: File, edits: Hunk[]): string {
  let text = "";
  let next = 0;
  for (const { at, removed, added } of edits) {
    text += lines.slice(next, at).join("") + added.join("");
    next = at + removed.length;
  }
  return text + lines.slice(next).join("");
}

async function entryWith(git: Git, file: File, hunks: Hunk[]): Promise<TreeEntry[]> {
  const { before, after } = file;
  if (!before || !after) return after ? [after] : [];
  const has = (kind: Hunk["kind"]): boolean => hunks.some((hunk) => hunk.kind === kind);
  const edits = hunks.filter(({ kind }) => kind === "edit");
  const store = ["hash-object", "-w", "--no-filters", "--stdin"];
  const id = has("edit")
    ? await git.run(store, { input: edited(file, edits), encoding: "latin1" })
    : (has("whole") ? after : before).id;
  const hasNewMode = has(isRegular(before) && isRegular(after) ? "mode" : "whole");
  return [{ id, mode: (hasNewMode ? after : before).mode, path: (has("renamed") ? after : before).path }];
}

/** The tree of `base` with these of its hunks, which are in the order of the diff. */
export async function treeWith(git: Git, base: string, hunks: Hunk[]): Promise<string> {
  const byFile = new Map<File, Hunk[]>();
  for (const hunk of hunks) byFile.get(hunk.file)?.push(hunk) ?? byFile.set(hunk.file, [hunk]);
  const entries = await pLimit(8).map([...byFile], ([file, own]) => entryWith(git, file, own));
  const replaced = [...byFile.keys()].flatMap(({ before }) => before ?? []);
  return editTree(git, base, replaced, entries.flat());
}
