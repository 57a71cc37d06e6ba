import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { basename, join } from "node:path";
import { discardLater } from "../../../base/disk/discard-later.ts";
import { exists, isInside, listFolder, move } from "../../../base/disk/files.ts";
import { BcError, errnoOf, messageOf } from "../../../base/errors.ts";
import { randomHex } from "../../../base/ids.ts";
import { quote, some } from "../../../base/text/words.ts";
import type { Candidate } from "../../../engine/candidates.ts";
import { placeAt, variablesOf } from "../../../engine/environment.ts";
import { baseOf, checkoutOf } from "../../../engine/find.ts";
import type { Project } from "../../../engine/project.ts";
import { nestedAmong, whyEmptyLinks, whyUnsettled } from "../../../git/checkouts/unsettled.ts";
import { discardWorktree } from "../../../git/checkouts/worktrees.ts";
import { listChanges } from "../../../git/status.ts";
import type { Checkout } from "../../../workspace/checkout.ts";
import { surroundingsOf } from "../../../workspace/environment.ts";
import { refuseForeignModules } from "../../../workspace/outside/links.ts";
import { refuseFixedPaths } from "../../../workspace/outside/siblings.ts";
import { withoutGoTestCache } from "../../../workspace/outside/variables.ts";
import { refuseFixedPython } from "../../../workspace/python/environment.ts";
import { uvMayBuild } from "../../../workspace/python/installs.ts";
import { buildOwnPackages, runSetup } from "../../../workspace/setup.ts";
import { fillScratch, folderIn, keptInstall, type Slot } from "./files.ts";
import { KEPT_MARK, releaseSlots, takeSlot, temporaryFolder } from "./kept.ts";

/** What to check out, and where. */
export interface CheckoutRequest {
  /** The exact files to judge: the candidate's, with its uncommitted work and any pinned files swapped in. */
  commit: string;
  /** False if `commit` is not the candidate's own files, which rules out judging it in place. */
  isOwn: boolean;
  /** This run's scratch folder. */
  scratch: string;
  /** Names its folder there. It is random, and always of one length. */
  id: string;
  logs: string;
  inPlace: boolean;
  /** Uses and leaves the candidate's own install and build. Not for a run that times a build, which that would favour. */
  keep?: boolean;
  /** The words of the judges' commands, among them the programs that they name. */
  words: string[];
  /** Reuses nothing. */
  fresh?: boolean;
}

export const newScratchFolder = (project: Project): string => temporaryFolder(project, randomHex(6));

/** Returns at once; deleting goes on behind. `keptToo` also takes the kept checkouts that no audit is using. */
export async function removeScratch(project: Project, scratch: string, keptToo = false): Promise<void> {
  const { ledger, repository } = project;
  const listed = repository.layout.worktrees.map(({ path }) => path).filter((path) => isInside(scratch, path));
  const checkouts = new Set([...listed, ...listFolder(scratch).map((name) => join(scratch, name))]);
  const trash = `${scratch}-${randomHex(2)}.trash`;
  await ledger.locked(() => {
    releaseSlots(project, scratch, keptToo ? 0 : undefined);
    if (exists(scratch)) move(scratch, trash);
    // A merge's temporary checkout is a worktree.
    for (const checkout of checkouts) discardWorktree(repository.commonDir, checkout);
  });
  discardLater(trash);
}

/** Frees a checkout's path for another. */
export function vacateSlot(scratch: string, id: string): void {
  for (const name of [id, `t${id}`, `output-${id}`, `last-${id}`].filter((name) => exists(join(scratch, name))))
    move(join(scratch, name), join(scratch, `old-${randomHex(4)}`));
}

const portsGiven = new Set<number>();

/** A port of the judges' own, so that they meet neither each other nor a server running in the fork. */
async function sparePort(): Promise<number> {
  const port = await new Promise<number>((resolve) => {
    const server = createServer().on("error", () => resolve(0));
    server.listen(0, "127.0.0.1", () => {
      const address = server.address();
      server.close(() => resolve(typeof address === "object" && address ? address.port : 0));
    });
  });
  if (port > 0 && portsGiven.has(port)) return sparePort();
  portsGiven.add(port);
  return port;
}

/** Throws if the snapshot does not hold what the candidate's folder does. */
async function refuseIncomplete(project: Project, candidate: Candidate): Promise<void> {
  const { name, fork, role, changes, folder = "", head, tree } = candidate;
  const unseen = changes.filter(({ insideSubmodule }) => insideSubmodule).map(({ path }) => path);
  if (unseen.length > 0) {
    const message = `${name} has uncommitted changes inside the submodule ${some(unseen)}, which no snapshot can hold.`;
    throw new BcError("dirty-submodule", message, "Commit them in the submodule, then audit again.");
  }
  if (role === "fork" && fork) {
    const fault =
      whyUnsettled(name, folder, changes) ??
      (await whyEmptyLinks(project.git, name, await baseOf(project, fork, head), tree));
    if (fault) throw fault;
    return;
  }
  // People keep clones and worktrees in their main checkout that are no part of its work.
  const fault = whyUnsettled(
    name,
    folder,
    changes.filter(({ unmerged }) => unmerged),
  );
  if (fault) throw fault;
  const nested = nestedAmong(folder, changes);
  if (nested.length > 0) project.report.warn(`${name} is judged without the nested git repository ${some(nested)}.`);
}

async function ownFolderOf(project: Project, candidate: Candidate, isOwn: boolean): Promise<string | undefined> {
  const { role, folder, name, branch } = candidate;
  if (role === "baseline") {
    const source = checkoutOf(project, branch);
    const isAtBaseline = source && isOwn && project.repository.layout.branches.get(branch) === candidate.head;
    if (isAtBaseline && (await listChanges(project.git.at(source))).length === 0) return source;
    project.report.warn("The baseline is not checked out anywhere as it was, so it is judged in a scratch checkout.");
    return undefined;
  }
  if (folder && !isOwn) {
    const message = `The pinned files of ${name} differ from its source branch's, and cannot be swapped in place.`;
    throw new BcError("pinned-in-place", message, "Leave out --in-place, or bring those files up to date.");
  }
  if (folder) return folder;
  throw new BcError(
    "no-worktree",
    `${name} has no worktree to be judged in.`,
    `Bring it back:  mise run bc:restore ${quote(candidate.fork?.name ?? name)}`,
  );
}

/** Files that `npm run` and `just` look for in the folders above, and would then run there. */
const FOUND_ABOVE = ["package.json", "justfile", "Justfile", ".justfile"];

function refuseTasksFromAbove({ root }: Project, folder: string, name: string): void {
  const above = FOUND_ABOVE.filter((file) => exists(join(root, file)) && !exists(join(folder, file)));
  if (above.length === 0) return;
  const message = `${name} has no ${some(above)}, so in place its judges would run the main checkout's.`;
  throw new BcError("foreign-code", message, "Leave out --in-place.");
}

/** Slots have paths of one length, kept or not, so that none gives its candidate an edge. */
async function slotFor(project: Project, candidate: Candidate, request: CheckoutRequest): Promise<Slot> {
  const { scratch, id, keep, fresh } = request;
  const last = join(scratch, `last-${id}`);
  const kept = keep ? await takeSlot(project, candidate, scratch, last) : undefined;
  // A clean start empties the slot and goes elsewhere, since some tools keep caches by path.
  return kept && !fresh ? { path: kept, last } : { path: join(scratch, id) };
}

async function prepare(project: Project, candidate: Candidate, request: CheckoutRequest): Promise<Checkout> {
  const { commit, isOwn, scratch, id, logs, inPlace, fresh } = request;
  const { name, branch, fork, role } = candidate;
  await refuseIncomplete(project, candidate);
  const own = inPlace ? await ownFolderOf(project, candidate, isOwn) : undefined;
  const temporary = join(scratch, `output-${id}`);
  // Judges of different candidates would meet on a lock or a cache with a fixed name.
  const TMPDIR = join(scratch, `t${id}`);
  mkdirSync(TMPDIR, { recursive: true, mode: 0o700 });
  const slot = own ? undefined : await slotFor(project, candidate, request);
  const folder = slot ? folderIn(slot) : (own as string);
  const place = placeAt(project, folder, !own);
  project.report.progress(name, "checking out");
  const filled = slot && (await fillScratch(project, place, slot, commit, candidate.folder ?? fork?.path ?? undefined));

  const port = own && fork ? fork.made.port : await sparePort();
  const variables = variablesOf(project, { name: role === "fork" && fork ? fork.name : branch, branch, port });
  const surroundings = await surroundingsOf(project, place, { ...variables, TMPDIR });
  const job = { ...surroundings, git: project.git.at(folder), subject: name, log: join(logs, "setup.log") };
  if (slot) {
    refuseFixedPaths(place, filled?.files ?? [], name);
    const cache = fresh ? undefined : join(project.store, "installs");
    // With no lockfile, all sides of a day's comparisons still get the same versions.
    const occasion = project.now().toDateString();
    await runSetup(project, { ...job, reuse: { cache, occasion, kept: keptInstall(slot) } });
    if (filled?.files.some((file) => basename(file) === "go.mod")) await withoutGoTestCache(folder, job.env);
    // Go's build cache is shared, but goes by the path.
    const saves = [join(slot.path, "seal"), join(folder, "Cargo.toml"), join(folder, "go.mod")].some(exists);
    const wouldBeStale = filled?.borrows || uvMayBuild(filled?.files ?? [], job.env);
    if (slot.last && saves && !wouldBeStale) writeFileSync(join(slot.path, KEPT_MARK), commit);
  } else {
    await buildOwnPackages(project, job);
    if (folder !== project.root && isInside(project.root, folder)) {
      refuseTasksFromAbove(project, folder, name);
      job.env.MISE_CEILING_PATHS = project.root;
    }
  }
  refuseForeignModules(place, name);
  await refuseFixedPython(place, request.words, job.env);
  return { name, folder, disposable: !own, env: job.env, logs, temporary };
}

/** Makes a candidate ready to be judged: in a scratch checkout, or with `inPlace` where it stands. */
export function prepareCheckout(project: Project, candidate: Candidate, request: CheckoutRequest): Promise<Checkout> {
  return prepare(project, candidate, request).catch((error) => {
    // What one candidate's files do to the file system, such as a loop of links, need not stop the others.
    if (error instanceof BcError || !/^E[A-Z]+$/.test(errnoOf(error) ?? "")) throw error;
    throw new BcError(
      "no-checkout",
      `Its checkout could not be made: ${messageOf(error)}`,
      "Mend that, then audit again.",
    );
  });
}
