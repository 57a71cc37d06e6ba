import { createServer } from "node:net";
import { join } from "node:path";
import { BcError, messageOf } from "../../base/errors.ts";
import { discard, exists, isInside, listFolder, realPath } from "../../base/files.ts";
import { randomHex } from "../../base/ids.ts";
import { quote, some } from "../../base/words.ts";
import type { Candidate } from "../../engine/candidates.ts";
import { environmentAt } from "../../engine/environment.ts";
import { checkoutOf } from "../../engine/find.ts";
import type { Project } from "../../engine/project.ts";
import { listChanges, listTracked } from "../../git/status.ts";
import { checkOut, discardWorktree, registerWorktree } from "../../git/worktrees.ts";
import type { Checkout } from "../../workspace/checkout.ts";
import { copyMissing } from "../../workspace/copy.ts";
import { miseConfigs } from "../../workspace/mise.ts";
import { populate } from "../../workspace/populate.ts";
import { runSetup } from "../../workspace/setup.ts";

/** What to check out, and where. */
export interface CheckoutRequest {
  /** The exact files to judge: the candidate's, with its uncommitted work and any pinned files swapped in. */
  commit: string;
  /** False if `commit` is not the candidate's own files, which rules out judging it in place. */
  isOwn: boolean;
  /** This run's scratch folder. */
  scratch: string;
  logs: string;
  inPlace: boolean;
}

/** Outside the repository, so that no tool resolves a module or a config file upward into the main checkout. */
export function newScratchFolder({ env, root }: Project): string {
  const wanted = realPath(env.TMPDIR || "/tmp");
  return join(isInside(root, wanted) ? realPath("/tmp") : wanted, `mise-bc-${randomHex(6)}`);
}

export async function removeScratch({ ledger, repository }: Project, scratch: string): Promise<void> {
  const listed = repository.layout.worktrees.map(({ path }) => path).filter((path) => isInside(scratch, path));
  const checkouts = new Set([...listed, ...listFolder(scratch).map((name) => join(scratch, name))]);
  discard(scratch);
  await ledger.locked(() => {
    for (const checkout of checkouts) discardWorktree(repository.commonDir, checkout);
  });
}

/** A port of the judges' own, so that they do not meet a server running in the fork. */
function sparePort(): Promise<number> {
  return new Promise((resolve) => {
    const server = createServer().on("error", () => resolve(0));
    server.listen(0, "127.0.0.1", () => {
      const address = server.address();
      server.close(() => resolve(typeof address === "object" && address ? address.port : 0));
    });
  });
}

function placeOf(project: Project, candidate: Candidate, isOwn: boolean): string | undefined {
  const { role, folder, name, branch } = candidate;
  if (role === "baseline") {
    const source = checkoutOf(project, branch);
    const isAtBaseline = isOwn && project.repository.layout.branches.get(branch) === candidate.head;
    return isAtBaseline ? source : undefined;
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

async function checkOutScratch(
  project: Project,
  folder: string,
  commit: string,
  { folder: own, fork }: Candidate,
): Promise<void> {
  const { root, ledger, report, repository } = project;
  const git = project.git.withoutHooks().withConfig("core.sparseCheckout=false");
  await ledger.locked(() => registerWorktree(git, folder, { commit }));
  await checkOut(git.at(folder), commit);
  // The main checkout comes first: all candidates get the same ignored files, and none brings its own.
  await populate(git.at(folder), [root, ...[own ?? fork?.path ?? []].flat()], (error) => {
    const message = `Submodules could not be initialised: ${messageOf(error)}`;
    // Judged without files that the user's own checkout has, it would get a score that it has not earned.
    if (exists(join(repository.commonDir, "modules")))
      throw new BcError("no-submodule", message, "Fetch the missing commit into the submodule.");
    report.warn(message);
  });
  const configs = miseConfigs(root);
  const tracked = configs.length > 0 ? await listTracked(git, ...configs) : [];
  copyMissing(
    root,
    folder,
    configs.filter((name) => !tracked.includes(name)),
  );
}

/** Makes a candidate ready to be judged: in a scratch checkout, or with `inPlace` where it stands. */
export async function prepareCheckout(
  project: Project,
  candidate: Candidate,
  { commit, isOwn, scratch, logs, inPlace }: CheckoutRequest,
): Promise<Checkout> {
  const { name, branch, fork, role, changes } = candidate;
  const unseen = changes.filter(({ insideSubmodule }) => insideSubmodule).map(({ path }) => path);
  if (unseen.length > 0) {
    const message = `${name} has uncommitted changes inside the submodule ${some(unseen)}, which no snapshot can hold.`;
    throw new BcError("dirty-submodule", message, "Commit them in the submodule, then audit again.");
  }
  // Paths of one length, so that none gives its candidate an edge.
  const id = randomHex(3);
  const place = inPlace ? placeOf(project, candidate, isOwn) : undefined;
  const usable =
    place && role === "baseline" && (await listChanges(project.git.at(place))).length > 0 ? undefined : place;
  if (inPlace && !usable)
    project.report.warn("The baseline is not checked out anywhere as it was, so it is judged in a scratch checkout.");
  const folder = usable ?? join(scratch, `scratch-${id}`);
  project.report.progress(name, "checking out");
  if (!usable) await checkOutScratch(project, folder, commit, candidate);

  const port = usable && fork ? fork.made.port : await sparePort();
  const env = await environmentAt(
    project,
    folder,
    {
      name: role === "fork" && fork ? fork.name : branch,
      branch,
      port,
    },
    !usable,
  );
  const cache = join(project.store, "installs");
  if (!usable)
    await runSetup(project, { git: project.git.at(folder), env, subject: name, log: join(logs, "setup.log"), cache });
  return { name, folder, disposable: !usable, env, logs, temporary: join(scratch, `output-${id}`) };
}
