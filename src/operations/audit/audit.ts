import { toJson } from "../../base/disk/files.ts";
import { BcError } from "../../base/errors.ts";
import { points, quote, theGate } from "../../base/text/words.ts";
import {
  baselinesOf,
  branchCandidate,
  type Candidate,
  candidateHere,
  candidatesOf,
  forkCandidate,
  isFork,
} from "../../engine/candidates.ts";
import { currentAudit } from "../../engine/current-audit.ts";
import { findFork, inGroup, lookUpFork } from "../../engine/find.ts";
import type { Panels, PinnedPanel } from "../../engine/panels.ts";
import type { Policy } from "../../engine/policy.ts";
import type { Project } from "../../engine/project.ts";
import { keep } from "../../git/refs.ts";
import type { Fork } from "../../ledger/journal/history.ts";
import type { AgentResult, AuditFile } from "../../ledger/schemas/audit.ts";
import { gaveNoResult } from "../../verdict/audited.ts";
import { type JudgeOptions, judge, unjudgedError } from "./judge.ts";
import type { JudgingOptions } from "./judging/judging.ts";
import type { Side } from "./judging/side.ts";
import { lacksReference, type Scored, scoreAll } from "./score.ts";

export interface AuditOptions extends JudgingOptions {
  label?: string;
  /** The audits are for a comparison. Unset, they are if there are several. */
  compares?: boolean;
}

export interface AuditRun {
  audits: AuditFile[];
  /** Whose each audit is. After a merge, a branch's current audit is the one made of the fork. */
  subjects: { branch: string; baseline: boolean }[];
  /** Ids of the audits that were still current, and so not run again. */
  reused: string[];
}

/** Baselines, then the forks; those whose code came from a remote are left out until audited by name. */
export async function withBaselines(project: Project, forks: Fork[], policy?: Policy): Promise<Candidate[]> {
  for (const { name } of forks.filter(({ trusted }) => !trusted)) {
    project.report.warn(
      `${name} came from a remote, and was left out. To run its code:  mise run bc:audit ${quote(name)}`,
    );
  }
  const candidates = await candidatesOf(
    project,
    forks.filter(({ trusted }) => trusted),
    policy,
  );
  return [...(await baselinesOf(project, candidates)), ...candidates];
}

/** The fork or branch of this name, if there is one. */
export function namedCandidate(project: Project, name: string, policy?: Policy): Promise<Candidate> | undefined {
  const fork = lookUpFork(project, name);
  if (fork) return forkCandidate(project, fork, policy);
  return project.repository.layout.branches.has(name) ? branchCandidate(project, name) : undefined;
}

export async function chooseCandidates(
  project: Project,
  names: string[],
  all: boolean,
  group: string | undefined,
): Promise<Candidate[]> {
  const { activeForks } = project.ledger.history;
  const named = await Promise.all(
    [...new Set(names.map((name) => lookUpFork(project, name)?.branch ?? name))].map(
      (name) => namedCandidate(project, name) ?? forkCandidate(project, findFork(project, name)),
    ),
  );
  if (!all && !group) return named.length > 0 ? named : [await candidateHere(project)];
  const asked = new Set(named.map(({ fork }) => fork?.id));
  const forks = inGroup(project, activeForks, group).map((fork) =>
    asked.has(fork.id) ? { ...fork, trusted: true } : fork,
  );
  const found = await withBaselines(project, forks);
  const candidates = [...found, ...named.filter(({ name }) => !found.some((other) => other.name === name))];
  if (candidates.length > 0) return candidates;
  project.report.info("There is no active fork to audit, so this checkout is audited.");
  return [await candidateHere(project)];
}

/** Drops a baseline that is the same judging of the same files as another candidate, such as the parent of a fork. */
async function withoutRepeats(panel: PinnedPanel, candidates: Candidate[]): Promise<Candidate[]> {
  const keys = await Promise.all(
    candidates.map(
      async ({ branch, content, pinsFrom, tree }) => `${branch} ${content} ${await panel.pinsOf(pinsFrom ?? tree)}`,
    ),
  );
  // A ref has to beat its baseline even where it is that baseline.
  const standsIn = ({ role }: Candidate, isEarlier: boolean): boolean =>
    role === "baseline" ? isEarlier : role !== "ref";
  const isRepeat = (n: number): boolean =>
    candidates.some((one, other) => keys[other] === keys[n] && standsIn(one, other < n));
  return candidates.filter(({ role }, n) => role !== "baseline" || !isRepeat(n));
}

/** The audits whose results need not be found again. */
async function reusable({ ledger }: Project, panels: Panels, candidates: Candidate[], compares: boolean) {
  const files = new Map<Candidate, AuditFile>();
  for (const candidate of candidates) {
    const audit = await currentAudit(panels, candidate, panels.name);
    // Asking for a remote fork by name is asking for its code to run here.
    const file = audit?.run && candidate.fork?.trusted !== false ? ledger.documents.audit(audit) : undefined;
    // A judge that gave nothing may have lacked only a program or the network. Earlier releases kept no rounds or test names.
    // Nor did they look whether a failure had ended the run. Each check's own result is also kept, and is found again.
    const isDated = ({ rules, passed, builds }: AgentResult): boolean =>
      !rules || (rules.no_new_failures === true && passed === false && builds === undefined && !rules.samples);
    if (file && !file.agents.some((agent) => gaveNoResult(agent) || (compares && isDated(agent))))
      files.set(candidate, file);
  }
  return files;
}

export async function recordAudits(
  project: Project,
  panel: PinnedPanel,
  sides: Side[],
  label: string | undefined,
): Promise<Scored[]> {
  if (sides.length === 0) return [];
  const refs = sides.flatMap(({ audit: { commit, snapshot }, candidate: { pinsFrom } }) => [
    [`${snapshot ? "snapshots" : "commits"}/${commit}`, commit],
    ...(pinsFrom && panel.pinned.length > 0 ? [[`commits/${pinsFrom}`, pinsFrom]] : []),
  ]);
  await keep(project.git, Object.fromEntries(refs));
  let scored: Scored[] = [];
  await project.ledger.update(() => {
    scored = scoreAll(project, panel, sides, label);
    for (const { file } of scored) project.ledger.documents.put(`${file.audit_id}.json`, toJson(file));
    return scored.map(({ event }) => event);
  });
  return scored;
}

/** A first measurement is scored against the baseline's, so that is measured too. */
async function missingBaselines(project: Project, panel: PinnedPanel, due: Candidate[]): Promise<Candidate[]> {
  if (due.length === 0 || due.some(({ role }) => role === "baseline")) return [];
  const machine = await project.ledger.machine();
  const isNeeded = due.some((one) => isFork(one) && lacksReference(project, panel, one, machine));
  const baselines = isNeeded ? await baselinesOf(project, due) : [];
  if (baselines.length > 0)
    project.report.info("The baseline is measured too: scores of measurements are relative to it.");
  return baselines;
}

/** Finds what the candidates' current audits lack, and records an audit of each that has anything new. */
export async function auditCandidates(project: Project, panels: Panels, wanted: Candidate[], options: AuditOptions) {
  const panel = await panels.chosen();
  const candidates = await withoutRepeats(panel, wanted);
  const { compares = candidates.length > 1, fresh, label } = options;
  const earlier = await reusable(project, panels, fresh ? [] : candidates, compares);
  const extra = await missingBaselines(project, panel, earlier.size < candidates.length ? candidates : []);
  const judging: JudgeOptions = { ...options, earlier, settles: compares ? "verdict" : undefined };
  return judge(project, panel, [...extra, ...candidates], judging, async (sides, unjudged) => {
    const scored = await recordAudits(
      project,
      panel,
      sides.filter(({ isNew }) => isNew),
      label,
    );
    const fileOf = (side: Side): AuditFile =>
      scored.find((one) => one.side === side)?.file ?? (earlier.get(side.candidate) as AuditFile);
    const done = sides
      .filter(({ candidate }) => candidates.includes(candidate))
      .map((side) => ({ side, file: fileOf(side) }));
    return { done, unjudged };
  });
}

/** The same, failing if any candidate could not be judged. The others are recorded all the same. */
export async function auditAll(
  project: Project,
  panels: Panels,
  candidates: Candidate[],
  options: AuditOptions = {},
): Promise<AuditRun> {
  const { done, unjudged } = await auditCandidates(project, panels, candidates, options);
  const run: AuditRun = {
    audits: done.map(({ file }) => file),
    subjects: done.map(({ side }) => ({ branch: side.candidate.branch, baseline: side.isBaseline })),
    reused: done.filter(({ side }) => !side.isNew).map(({ file }) => file.audit_id),
  };
  if (unjudged.length > 0) throw unjudgedError(unjudged)?.withResult(run);
  return run;
}

/** For `--check`. A baseline is there to be compared with, so it is not held to the bar. */
export function checkAudits(run: AuditRun): void {
  const faults = run.audits
    .filter((_, n) => !run.subjects[n]?.baseline)
    .flatMap(({ branch, agents, failed_gates, composite: { score }, passing_threshold = 70 }) => {
      if (failed_gates.length > 0) return [`${branch} failed ${theGate(failed_gates)}.`];
      const idle = agents.find(({ required, same }) => required && same?.unchecked);
      if (idle) return [`The gate ${idle.agent} has checked nothing of ${branch}: ${idle.same?.unchecked}.`];
      return score < passing_threshold
        ? [`${branch} scored ${points(score)}, under the threshold of ${passing_threshold}.`]
        : [];
    });
  if (faults.length === 0) return;
  const hint = "The audit is recorded. Mend what the judges found, then audit again.";
  throw new BcError("check-failed", faults.join("\n"), hint, "scores").withResult(run);
}
