import { utimesSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { discard, exists, listFolder, move, readText, statOf } from "../../../base/disk/files.ts";
import { readStored } from "../../../base/disk/stored.ts";
import { BcError, isSetback } from "../../../base/errors.ts";
import { some } from "../../../base/text/words.ts";
import type { Project } from "../../../engine/project.ts";
import { completeLfs, keepLfs, lenientWithLfs } from "../../../git/checkouts/lfs.ts";
import { initStandalone, writerFor } from "../../../git/checkouts/standalone.ts";
import { initSubmodules } from "../../../git/checkouts/submodules.ts";
import { checkOut, overlook } from "../../../git/checkouts/worktrees.ts";
import { changedPaths } from "../../../git/diff.ts";
import type { Git } from "../../../git/git.ts";
import { listIndex, listTracked } from "../../../git/status.ts";
import { copyMissing, copyTree } from "../../../workspace/copy.ts";
import { loadedMiseConfigs, miseConfigs, trusting } from "../../../workspace/mise.ts";
import { containLinks } from "../../../workspace/outside/links.ts";
import { borrowSiblings, NESTING } from "../../../workspace/outside/siblings.ts";
import type { Place } from "../../../workspace/place.ts";
import { copyIncluded } from "../../../workspace/populate.ts";
import type { Reuse } from "../../../workspace/reuse/index.ts";
import { sealSchema } from "../../../workspace/reuse/modules.ts";
import { KEPT_MARK } from "./kept.ts";

/** The folder that holds one scratch checkout, and what stands around it. */
export interface Slot {
  path: string;
  /** For a kept one: where the slot's content from its last audit now is. */
  last?: string;
}

/** The name is the slot's too, since tools such as Docker Compose tell projects apart by it. */
export const folderIn = ({ path }: Slot): string => join(path, NESTING, `scratch-${basename(path)}`);

export const keptInstall = ({ path, last }: Slot): Reuse["kept"] =>
  last ? { seal: join(path, "seal"), lastSeal: join(last, "seal"), aside: join(last, "aside") } : undefined;

/** Cargo's own intermediate files. Programs and reports, such as criterion's, are not among them. */
const cargoBuildsIn = (folder: string): string[] =>
  listFolder(join(folder, "target"))
    .filter((profile) => exists(join(folder, "target", profile, ".fingerprint")))
    .flatMap((profile) => [".fingerprint", "deps", "build", "incremental"].map((name) => `target/${profile}/${name}`));

/**
 * Brings back the files of the slot's last audit, so that unchanged ones keep their times and a build is incremental.
 * Gives what finishes the job once the new commit is checked out over them.
 */
async function reopen(writer: Git, { path, last = "" }: Slot, commit: string) {
  const folder = writer.cwd;
  const [old, aside] = [join(last, folder.slice(path.length)), join(last, "aside")];
  const before = readText(join(last, KEPT_MARK));
  const changed = before && (await changedPaths(writer, before, commit).catch(() => undefined));
  // New attributes change how files that are themselves unchanged are written.
  if (!changed || changed.some((file) => basename(file) === ".gitattributes") || !exists(old)) return undefined;
  const builds = statOf(join(old, "target"))?.isDirectory() ? cargoBuildsIn(old) : [];
  const modules = Object.keys(readStored(sealSchema, join(last, "seal"))?.folders ?? {});
  for (const name of [...builds, ...modules]) if (exists(join(old, name))) move(join(old, name), join(aside, name));
  for (const name of listFolder(old).filter((one) => one !== ".git")) move(join(old, name), join(folder, name));
  copyTree(join(last, "index"), join(folder, ".git", "index"));
  return async (entries: { mode: string; path: string }[]): Promise<void> => {
    await writer.run(["clean", "-ffdxq"]);
    for (const { path: submodule } of entries.filter(({ mode }) => mode === "160000"))
      for (const name of listFolder(join(folder, submodule))) discard(join(folder, submodule, name));
    if (builds.length === 0 || exists(join(folder, "target"))) return;
    for (const name of builds) if (exists(join(aside, name))) move(join(aside, name), join(folder, name));
    // Build scripts and macros may read files that cargo does not watch.
    const rebuilt = changed.every((file) => file.endsWith(".rs")) ? /(^|\/)build\.rs$/ : /\.rs$/;
    for (const { path: file } of entries.filter((entry) => entry.mode[1] === "0" && rebuilt.test(entry.path)))
      utimesSync(join(folder, file), new Date(), new Date());
  };
}

/** The main checkout's untracked mise config, such as `mise.local.toml`. */
async function untrackedConfigs({ root, env, git }: Project): Promise<string[]> {
  const configs = [...new Set([...miseConfigs(root), ...loadedMiseConfigs(root, trusting(env, root))])];
  const tracked = configs.length > 0 ? await listTracked(git, ...configs) : [];
  return configs.filter((name) => !tracked.includes(name));
}

/** Gives a slot the whole, real content of `commit`, and nothing that leads back to the user's files. */
export async function fillScratch(project: Project, place: Place, slot: Slot, commit: string, own: string | undefined) {
  const { root, report, repository } = project;
  const { folder } = place;
  const git = project.git.at(folder).withoutHooks();
  const writer = writerFor(repository, folder);
  await initStandalone(repository, folder, commit);
  const finish = slot.last ? await reopen(writer, slot, commit) : undefined;
  await checkOut(lenientWithLfs(writer, repository), commit).catch((error) => {
    const hint =
      "A partial clone needs its remote for that, and a filter its key. Or judge what is here, with --in-place.";
    throw isSetback(error)
      ? new BcError("no-checkout", `Its files could not all be checked out: ${error.message}`, hint)
      : error;
  });
  if (slot.last) copyTree(join(folder, ".git", "index"), join(slot.path, "index"));
  const [entries, configs] = await Promise.all([listIndex(git), untrackedConfigs(project)]);
  await finish?.(entries);
  const pointers = await completeLfs(writer, repository, true);
  if (pointers.length > 0) report.warn(`Judges see only the LFS pointer of ${some(pointers)}, as your checkout does.`);
  await keepLfs(repository, [commit]);

  // The main checkout comes first: all candidates get the same ignored files, and none brings its own.
  const donors = [root, ...(own ? [own] : [])];
  for (const { path, wanted, reason } of await initSubmodules(git, donors)) {
    const message = `The submodule ${path} could not be initialised: ${reason}`;
    // Judged without files that the user's own checkout has, it would get a score that it has not earned.
    if (wanted) throw new BcError("no-submodule", message, "Fetch the missing commit into the submodule.");
    report.warn(`${message.split(/[\r\n]/)[0]}\nIt is left empty, as in your checkout.`);
  }
  const copied = await copyIncluded(git, donors);
  copyMissing(root, folder, configs);
  const links = entries.flatMap(({ mode, path }) => (mode === "120000" ? path : []));
  const relinked = containLinks(place, links, donors.toReversed(), report);
  await overlook(git, relinked);
  containLinks(place, [...copied, ...configs], [root], report);
  const files = entries.map(({ path }) => path);
  const siblings = borrowSiblings(place, [...files, ...copied.filter((path) => dirname(path) === ".")], report);
  // Nothing tells a kept build that such a copy has changed.
  return { files, borrows: relinked.length + siblings > 0 };
}
