import { quote, some, theGate } from "../../base/text/words.ts";
import { type Candidate, forkCandidate, isDirty } from "../../engine/candidates.ts";
import { currentAudit, whyNoAudit } from "../../engine/current-audit.ts";
import { checkoutOf, findFork, unknownName, worktreeOf } from "../../engine/find.ts";
import type { Panels } from "../../engine/panels.ts";
import type { Policy } from "../../engine/policy.ts";
import { previewMerge } from "../../engine/preview-merge.ts";
import type { Project } from "../../engine/project.ts";
import { whyEmptyLinks, whyUnsettled } from "../../git/checkouts/unsettled.ts";
import { unfinishedOperation } from "../../git/checkouts/worktrees.ts";
import { hasIdentity } from "../../git/commits.ts";
import { commitsTouching, isAncestor } from "../../git/refs.ts";
import { DATA_FOLDER } from "../../git/status.ts";
import { contentOf, treeOf } from "../../git/trees.ts";
import type { Audit, Fork } from "../../ledger/journal/history.ts";
import { conflictError } from "./conflict.ts";
import { gatesFailedIn, type MergeAccount, storyOf } from "./reasons.ts";
import { refuseFoldingUpstream } from "./squash.ts";
import { notMerged, refuseUnready } from "./target.ts";

export interface MergeOptions {
  into?: string;
  squash?: boolean;
  commit?: boolean;
  message?: string;
  keepLosers?: boolean;
  noCleanup?: boolean;
  force?: boolean;
  dryRun?: boolean;
  /** It was chosen among tied leaders for having the smallest diff. */
  tieBreak?: boolean;
  policy?: Policy;
  /** Nobody has looked at it, so a merged result must be no worse than the target is now. */
  unattended?: boolean;
  /** The winner that it was trimmed from, which is archived with those it beat. */
  inPlaceOf?: Fork;
}

export interface MergePlan extends MergeAccount {
  candidate: Candidate & { fork: Fork };
  options: MergeOptions;
  target: string;
  /** Where the target is checked out, if anywhere. */
  checkout: string | undefined;
  before: string;
  /** The merged result, and the part of it that a score belongs to. */
  tree: string;
  content: string;
  /** The fork's current audit; missing only when forced. */
  audit: Audit | undefined;
  /** The merged result is not what was audited. */
  needsAudit: boolean;
  /** The fork has committed changes to the published folder, which a merge never takes. */
  leftBehind: boolean;
}

/** The named fork, or the winner of the last comparison. */
export function chooseWinner(project: Project, name: string | undefined): Fork {
  if (name !== undefined) return findFork(project, name);
  const { comparisons, forks } = project.ledger.history;
  const last = comparisons.at(-1);
  const fork = forks.get(last?.entries.find((entry) => entry.name === last.winner)?.fork ?? "");
  if (fork) return fork;
  const why = !last
    ? "There is no comparison yet"
    : last.winner
      ? `The last comparison's winner, ${last.winner}, is not a fork`
      : "The last comparison had no winner";
  throw notMerged("no-winner", `${why}.`, "Compare first:  mise run bc:rank   (or name the fork to merge)");
}

function targetOf(project: Project, fork: Fork, into: string | undefined): { target: string; before: string } {
  const { branches } = project.repository.layout;
  const target =
    into === undefined || branches.has(into)
      ? (into ?? fork.source)
      : (project.ledger.history.activeForks.find(({ name }) => name === into)?.branch ?? into);
  const before = branches.get(target);
  const hint = `Name the target:  mise run bc:merge ${quote(fork.name)} --into <branch>`;
  if (into && !before) throw unknownName("branch", into, [...branches.keys()], hint);
  if (!before)
    throw notMerged(
      "no-target",
      target === "HEAD"
        ? `${fork.branch} came from a detached HEAD.`
        : `${target}, which ${fork.branch} came from, is gone.`,
      hint,
    );
  if (target === fork.branch) throw notMerged("no-target", `${target} cannot be merged into itself.`, hint);
  if (!into && project.ledger.history.forkOn.get(target)?.status === "abandoned") {
    throw notMerged("no-target", `${target}, which ${fork.branch} came from, was abandoned.`, hint);
  }
  return { target, before };
}

function refuseUnsettled(
  project: Project,
  { fork, folder, changes, name }: Candidate & { fork: Fork },
  commit: boolean,
): void {
  const operation = folder && unfinishedOperation(project.git.at(folder));
  if (operation)
    throw notMerged("fork-busy", `${name} is in the middle of a ${operation}.`, `Finish or abort it in ${folder}.`);
  if (fork.path && worktreeOf(project, fork)?.branch !== fork.branch) {
    throw notMerged(
      "fork-off-branch",
      `The folder of ${fork.name} is not on ${fork.branch}.`,
      `Return to it:  git -C ${quote(fork.path)} switch ${quote(fork.branch)}`,
    );
  }
  const inSubmodules = changes.filter(({ insideSubmodule }) => insideSubmodule).map(({ path }) => path);
  if (inSubmodules.length > 0)
    throw notMerged(
      "dirty-fork",
      `${name} has uncommitted changes inside the submodule ${some(inSubmodules)}.`,
      "Commit them there first.",
    );
  const fault = whyUnsettled(name, folder ?? "", changes);
  if (fault) throw notMerged(fault.code, fault.message, fault.hint);
  if (changes.length === 0 || commit) return;
  const message = `${name} has uncommitted changes: ${some(changes.map(({ path }) => path))}.`;
  throw notMerged(
    "dirty-fork",
    message,
    `Commit them, or have them committed:  mise run bc:merge ${quote(fork.name)} --commit`,
  );
}

async function trustedAudit(
  project: Project,
  panels: Panels,
  candidate: Candidate & { fork: Fork },
  force: boolean,
): Promise<Audit | undefined> {
  const name = quote(candidate.fork.name);
  const audit = await currentAudit(panels, candidate, panels.asked).catch((error) =>
    force ? undefined : Promise.reject(error),
  );
  if (force) return audit;
  if (!audit) {
    const { code, message } = await whyNoAudit(project, panels, candidate);
    throw notMerged(code, message, `Audit it:  mise run bc:audit ${name}`);
  }
  // A later audit by a kinder panel does not undo a gate that these very files failed.
  const usual = await currentAudit(panels, candidate, panels.name);
  const failures = await Promise.all(
    [audit, usual ?? audit].map((one) => gatesFailedIn(project, panels, candidate, one)),
  );
  const failed = [...new Set(failures.flat())];
  if (failed.length === 0) return audit;
  throw notMerged(
    "gate-failed",
    `${candidate.name} failed ${theGate(failed)}.`,
    `Mend it, then:  mise run bc:audit ${name} --baseline   (or merge with --force)`,
  );
}

/** Makes every check that can be made without running a judge or a hook. */
export async function planMerge(
  project: Project,
  panels: Panels,
  fork: Fork,
  options: MergeOptions,
): Promise<MergePlan> {
  const { git } = project;
  if (fork.status === "abandoned")
    throw notMerged(
      "abandoned",
      `${fork.branch} was abandoned.`,
      `Bring it back first:  mise run bc:restore ${quote(fork.name)}`,
    );
  const { target, before } = targetOf(project, fork, options.into);
  const candidate = { ...(await forkCandidate(project, fork, options.policy)), fork };
  refuseUnsettled(project, candidate, options.commit ?? false);
  const audit = await trustedAudit(project, panels, candidate, options.force ?? false);
  const { tree, conflicts, dropped } = await previewMerge(project, candidate, before);
  if (conflicts.length > 0) throw await conflictError(project, candidate, target, { conflicts, dropped });
  if (tree === (await treeOf(git, before))) {
    const hint = `If it was merged by hand:  mise run bc:clean\nTo drop it:  mise run bc:abandon ${quote(fork.name)}`;
    throw notMerged("nothing-to-merge", `${target} already has everything in ${fork.branch}.`, hint);
  }
  const emptyLinks = await whyEmptyLinks(git, candidate.name, before, tree);
  if (emptyLinks) throw notMerged(emptyLinks.code, emptyLinks.message, emptyLinks.hint);
  if (options.squash && !dropped) await refuseFoldingUpstream(project, candidate, target, before);
  const checkout = checkoutOf(project, target);
  if (checkout) await refuseUnready(project, checkout, target, before, tree);
  if (!(await hasIdentity(git.at(checkout ?? project.root)))) {
    throw notMerged(
      "no-identity",
      "git has no identity to commit with.",
      "Set one:  git config user.name <name> && git config user.email <email>",
    );
  }
  const content = await contentOf(git, tree);
  const moved =
    content !== candidate.content &&
    (audit !== undefined || isDirty(candidate) || !(await isAncestor(git, before, candidate.head)));
  // With --into, the target may pin other files than the branch that the fork was judged against.
  const panel = audit?.run && !fork.made.rollback ? await panels.like(audit).named(audit.panel) : undefined;
  const needsAudit = moved || (panel !== undefined && (await panel.pinsOf(before)) !== audit?.run?.pins);
  const leftBehind = (await commitsTouching(git, before, candidate.head, [DATA_FOLDER])).length > 0;
  const story = await storyOf(project, panels, candidate, target, audit, options.keepLosers ?? false);
  if (options.inPlaceOf) {
    const original = { ...candidate, fork: options.inPlaceOf };
    const { losers } = await storyOf(project, panels, original, target, undefined, false);
    const beaten = losers.filter((loser) => loser.fork.id !== fork.id);
    story.losers = [{ fork: original.fork, reason: `Trimmed to ${fork.branch}` }, ...beaten];
  }
  if (dropped)
    project.report.warn(
      `${fork.source} was rewritten, and no longer has the commit that ${fork.branch} started from. Only the fork's own change is taken, as one commit.`,
    );
  const how = dropped ? { ...options, squash: true } : options;
  return { candidate, options: how, target, checkout, before, tree, content, audit, needsAudit, leftBehind, ...story };
}
