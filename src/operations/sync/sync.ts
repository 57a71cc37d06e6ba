import { BcError } from "../../base/errors.ts";
import { unknownName } from "../../engine/find.ts";
import type { Project } from "../../engine/project.ts";
import { keep, listRefs } from "../../git/refs.ts";
import { fetchRefs, listRemoteRefs, listRemotes, pushRefs } from "../../git/remotes/remote.ts";
import { refreshLayout } from "../../git/repository.ts";
import { exportHistory, importHistory } from "../../ledger/exchange.ts";
import { type BranchReport, privateRefs, pullBranches, pushableBranches } from "./branches.ts";
import { exchangeProbes } from "./probes.ts";

const HISTORY = "refs/bc/history";
const COMMITS = "refs/bc/commits/";
const TRIES = 6;

export interface Synced extends BranchReport {
  remote: string;
  /** Events. */
  received: number;
  sent: number;
  pushed: string[];
}

async function chooseRemote({ git }: Project, given: string | undefined): Promise<string> {
  const remotes = await listRemotes(git);
  const remote = given ?? (remotes.includes("origin") || remotes.length !== 1 ? "origin" : (remotes[0] as string));
  if (remotes.includes(remote) || /[/:]/.test(remote)) return remote;
  throw unknownName("remote", remote, remotes, "Add one:  git remote add origin <url>");
}

async function exchange(project: Project, remote: string, result: Synced): Promise<void> {
  const { git, ledger, signal } = project;
  const theirs = await listRemoteRefs(git, remote, signal);
  const ours = await listRefs(git, COMMITS);
  const wanted = [...theirs.keys()].filter((ref) => ref.startsWith(COMMITS) && !ours.has(ref.slice(COMMITS.length)));
  const history = theirs.has(HISTORY) ? [`+${HISTORY}:refs/bc/incoming/history`] : [];
  await fetchRefs(git, remote, [...history, ...wanted.map((ref) => `${ref}:${ref}`)], signal);
  const tip = history.length > 0 ? ((await listRefs(git, "refs/bc/incoming/")).get("history") ?? null) : null;

  const incoming = await importHistory(ledger, git, tip);
  result.received += incoming.received;
  const report = await pullBranches(project, remote, theirs);
  Object.assign(result, { diverged: report.diverged, updated: [...result.updated, ...report.updated] });
  await refreshLayout(project.repository);

  await exchangeProbes(project, remote, theirs);

  // Commits go first, so that no clone ever reads of one it cannot fetch.
  const [ahead, kept] = await Promise.all([
    pushableBranches(project, theirs, report, incoming.known),
    privateRefs(project),
  ]);
  const branches = ahead.filter((name) => !kept.has(`refs/heads/${name}`));
  for (const name of ahead.filter((one) => !branches.includes(one)))
    project.report.warn(`${name} starts from uncommitted work, so it stays local.`);
  const commits = [...ours.keys()].map((id) => COMMITS + id).filter((ref) => !theirs.has(ref) && !kept.has(ref));
  await pushRefs(
    git,
    remote,
    [...commits, ...branches.map((name) => `refs/heads/${name}`)].map((ref) => `${ref}:${ref}`),
    signal,
  );
  result.pushed.push(...branches);
  const outgoing = await exportHistory(ledger, git, tip, incoming);
  if (!outgoing) return;
  await keep(git, { history: outgoing.commit });
  await pushRefs(git, remote, [`${outgoing.commit}:${HISTORY}`], signal);
  result.sent = outgoing.sent;
}

/** Exchanges history, audits and fork branches with a remote. History is a set of events, so merging is a union. */
export async function sync(project: Project, given: string | undefined): Promise<Synced> {
  const remote = await chooseRemote(project, given);
  const result: Synced = { remote, received: 0, sent: 0, updated: [], pushed: [], diverged: [] };
  const look = async (): Promise<string> =>
    JSON.stringify([...(await listRemoteRefs(project.git, remote, project.signal))]);
  for (let tries = 1, seen = ""; ; tries++) {
    try {
      await exchange(project, remote, result);
      return result;
    } catch (error) {
      // Another clone may have pushed first. That is worth another try only while the remote keeps changing.
      const now = error instanceof BcError && error.code === "remote" && tries < TRIES ? await look() : seen;
      if (now === seen) throw error;
      seen = now;
    }
  }
}
