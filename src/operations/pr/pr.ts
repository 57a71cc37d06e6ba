import { BcError, isSetback } from "../../base/errors.ts";
import { count, oneLine, quote, some, theGate } from "../../base/text/words.ts";
import { type Candidate, forkCandidate } from "../../engine/candidates.ts";
import { droppedBase } from "../../engine/dropped.ts";
import { baseOf, revertedBase, sourceTipOf } from "../../engine/find.ts";
import type { Project } from "../../engine/project.ts";
import type { Git } from "../../git/git.ts";
import { isAncestor } from "../../git/refs.ts";
import { findRemoteRefs } from "../../git/remotes/remote.ts";
import { findRemotes, isOwnRewrite, pushBranch, type Remotes, urlOf } from "../../git/remotes/requests.ts";
import { countCommits } from "../../git/replay.ts";
import type { Fork } from "../../ledger/journal/history.ts";
import { findProgram } from "../../workspace/programs.ts";
import { addressOf } from "./address.ts";
import { type Evidence, evidenceFor } from "./evidence.ts";
import { type Host, hostsFor } from "./hosts.ts";
import { openRequest } from "./open.ts";
import { hasWork, missingTarget, remoteTarget } from "./target.ts";

interface RequestPlan {
  fork: Fork;
  remotes: Remotes;
  push: Requested["push"];
  /** Where the remote has the branch now. */
  theirs: string | null;
  host: Host | undefined;
  evidence: Evidence;
  /** The URL of the repository that gets the request. */
  address: string;
  obstacle: BcError | undefined;
}

export interface Requested {
  name: string;
  branch: string;
  target: string;
  remote: string;
  commit: string;
  /** `replace` overwrites the user's own earlier commits, as after a rebase. */
  push: "new" | "forward" | "replace" | "none";
  /** `gh` or `glab`; null with neither. */
  program: string | null;
  url: string | null;
  /** A request was open already. */
  updated: boolean;
  draft: boolean;
  title: string;
  body: string;
  dry_run: boolean;
}

const TITLE_LENGTH = 120;

const refusal = (code: string, why: string, hint: string): BcError =>
  new BcError(code, `${why} Nothing was pushed.`, hint);

async function refuseUnready(project: Project, fork: Fork, { head, changes, folder }: Candidate): Promise<void> {
  const { branch, source, status } = fork;
  const name = quote(fork.name);
  if (status !== "active")
    throw refusal(status, `${branch} was ${status}.`, `Bring it back first:  mise run bc:restore ${name}`);
  if (source === "HEAD")
    throw refusal(
      "no-target",
      `${branch} came from a detached HEAD, so it has no target.`,
      `Push it by hand:  git push <remote> ${quote(branch)}`,
    );
  if (changes.length > 0) {
    const hint = `Commit them:  cd ${quote(folder ?? "")} && git add -A && git commit`;
    throw refusal("dirty-fork", `${branch} has uncommitted changes: ${some(changes.map(({ path }) => path))}.`, hint);
  }
  const tip = await sourceTipOf(project, fork);
  const isMerged = await isAncestor(project.git, head, tip);
  if ((isMerged && fork.made.rollback) || (await revertedBase(project, fork, head, tip)))
    throw refusal(
      "needs-update",
      `A request would not show the change of ${branch}: ${source} has had its commits.`,
      `Give it a new one:  mise run bc:update ${name}`,
    );
  if (await droppedBase(project, fork, head, tip))
    throw refusal(
      "needs-update",
      `${source} was rewritten, and a request for ${branch} would bring back the commits that it no longer has.`,
      `Move the fork's own commits onto it:  mise run bc:update ${name}`,
    );
  if (isMerged)
    throw refusal(
      "nothing-to-merge",
      `${branch} has no commit that ${source} lacks.`,
      "Commit something in the fork first.",
    );
}

async function pushFor(
  { git }: Project,
  { branch, path }: Fork,
  head: string,
  remote: string,
  theirs: string | null,
): Promise<Requested["push"]> {
  if (!theirs || theirs === head) return theirs ? "none" : "new";
  if (await isAncestor(git, theirs, head)) return "forward";
  if (await isOwnRewrite(git, branch, theirs)) return "replace";
  const hint = `Take them in, then run this again:  git -C ${quote(path ?? ".")} pull --no-rebase ${quote(remote)} ${quote(branch)}`;
  throw refusal("diverged", `${branch} on ${remote} has commits that this fork lacks.`, hint);
}

async function warnOfGaps(
  { git, report }: Project,
  { name, source, branch }: Fork,
  { audit, base }: Evidence,
  { base: remote }: Remotes,
  known: string | null | undefined,
) {
  if (!audit)
    report.warn(
      `${branch} has no current audit, so the request has no findings. To add them:  mise run bc:rank ${quote(name)}`,
    );
  if (audit?.failed_gates.length)
    report.warn(`${branch} failed ${theGate(audit.failed_gates)}, and the request says so.`);
  const unpushed = known ? await countCommits(git, `${known}..${base}`) : 0;
  if (unpushed > 0)
    report.warn(`The request also holds ${count(unpushed, "commit")} of ${source} that ${remote} lacks.`);
}

/** Asks the remote where the branch stands, and changes nothing. */
export async function planRequest(project: Project, fork: Fork): Promise<RequestPlan> {
  const { git, env, signal } = project;
  const candidate = { ...(await forkCandidate(project, fork)), fork };
  await refuseUnready(project, fork, candidate);
  const remotes = await findRemotes(git, fork.source);
  if (!remotes)
    throw refusal(
      "no-remote",
      "There is no remote to push to.",
      "Add one:  git remote add origin <url>   (of several, choose one with git config remote.pushDefault)",
    );
  const ref = `refs/heads/${fork.branch}`;
  const theirs = (await findRemoteRefs(git, remotes.push, [ref], signal)).get(ref) ?? null;
  const target = await remoteTarget(project, remotes.base, fork.source);
  // Against a target that only lags behind, a fork that takes something back would look like no change.
  const isAhead = target && !(await isAncestor(git, target, await sourceTipOf(project, fork)));
  if (isAhead && (await hasWork(project, target, candidate.head)))
    throw refusal(
      "nothing-to-merge",
      `${fork.source} on ${remotes.base} already has the work of ${fork.branch}.`,
      `Pull ${fork.source}, and then archive the fork:  mise run bc:clean`,
    );
  const push = await pushFor(project, fork, candidate.head, remotes.push, theirs);
  const evidence = await evidenceFor(project, candidate, await baseOf(project, fork, candidate.head));
  const address = await addressOf(git, remotes.base);
  const host = hostsFor(address).find(({ program }) => findProgram(program, env));
  const obstacle = target === null ? missingTarget(project, fork, remotes.base) : undefined;
  if (obstacle && host && !theirs) throw obstacle;
  if (obstacle && !host) project.report.warn(`${obstacle.message}\n  ${obstacle.hint}`);
  await warnOfGaps(project, fork, evidence, remotes, target);
  return { fork, remotes, push, theirs, host, evidence, address, obstacle };
}

/** A pre-push hook checks the files around it, so a fork is pushed from its own folder where that can be done. */
async function pusherFor({ git }: Project, { path, trusted }: Fork, remote: string): Promise<Git> {
  // A relative path leads to the remote only from the main checkout, and a stranger's files may be that hook.
  const isRelative = /^[^/:~][^:]*$/.test(await urlOf(git, remote));
  return path && trusted && !isRelative ? git.at(path) : git;
}

/** Pushing and opening can each be repeated, so after a crash the same command goes on. */
export async function sendRequest(
  project: Project,
  plan: RequestPlan,
  body: string,
  { draft, dryRun }: { draft: boolean; dryRun: boolean },
): Promise<Requested> {
  const { git, signal } = project;
  const {
    fork,
    remotes,
    push,
    theirs,
    host,
    obstacle,
    evidence: { commit },
  } = plan;
  const { name, branch, source: target } = fork;
  const words = [...oneLine(fork.made.hypothesis)];
  const title = words.length > TITLE_LENGTH ? `${words.slice(0, TITLE_LENGTH - 1).join("")}…` : words.join("");
  const result: Requested = {
    ...{ name, branch, target, remote: remotes.push, commit, push, program: host?.program ?? null },
    ...{ url: null, updated: false, draft, title, body, dry_run: dryRun },
  };
  if (dryRun) return result;
  const pusher = await pusherFor(project, fork, remotes.push);
  if (push !== "none")
    await pushBranch(pusher, remotes.push, { branch, commit, replacing: push === "replace" ? theirs : null }, signal);
  if (!host) return result;
  const repository = remotes.isOnly ? undefined : plan.address;
  const from = remotes.push === remotes.base ? undefined : await addressOf(git, remotes.push);
  try {
    return {
      ...result,
      ...(await openRequest(project, host, {
        fork: fork.id,
        branch,
        target,
        title,
        body,
        draft,
        repository,
        from,
        obstacle,
      })),
    };
  } catch (error) {
    throw isSetback(error) ? error.withResult(result) : error;
  }
}
