import pLimit from "p-limit";
import { BcError } from "../../base/errors.ts";
import { toJson } from "../../base/files.ts";
import { points, quote, some } from "../../base/words.ts";
import {
  baselinesOf,
  branchCandidate,
  type Candidate,
  candidateHere,
  forkCandidate,
  isFork,
} from "../../engine/candidates.ts";
import { currentAudit } from "../../engine/current-audit.ts";
import { findFork, inGroup, lookUpFork } from "../../engine/find.ts";
import type { Panels, PinnedPanel } from "../../engine/panels.ts";
import type { Project } from "../../engine/project.ts";
import { keep } from "../../git/refs.ts";
import { isSampled } from "../../judges/panel/panel.ts";
import type { Fork } from "../../ledger/journal/history.ts";
import type { AuditFile } from "../../ledger/schemas.ts";
import { gaveNoResult } from "../../verdict/scoring.ts";
import { judge, type Unjudged, unjudgedError } from "./judge.ts";
import { type Judged, lacksReference, type Scored, scoreAll } from "./score.ts";

export interface AuditOptions {
  label?: string;
  fresh?: boolean;
  inPlace?: boolean;
  /** Samples again unless all were last sampled in one audit. */
  together?: boolean;
}

export interface AuditRun {
  audits: AuditFile[];
  /** Whose each audit is. After a merge, a branch's current audit is the one made of the fork. */
  subjects: { branch: string; baseline: boolean }[];
  /** Ids of the audits that were still current, and so not run again. */
  reused: string[];
}

export function candidatesOf(project: Project, forks: Fork[]): Promise<Candidate[]> {
  return pLimit(8).map(forks, (fork) => forkCandidate(project, fork));
}

/** Baselines, then the forks; those whose code came from a remote are left out until audited by name. */
export async function withBaselines(project: Project, forks: Fork[]): Promise<Candidate[]> {
  for (const { name } of forks.filter(({ trusted }) => !trusted)) {
    project.report.warn(
      `${name} came from a remote, and was left out. To run its code:  mise run bc:audit ${quote(name)}`,
    );
  }
  const candidates = await candidatesOf(
    project,
    forks.filter(({ trusted }) => trusted),
  );
  return [...(await baselinesOf(project, candidates)), ...candidates];
}

export async function chooseCandidates(
  project: Project,
  names: string[],
  all: boolean,
  group: string | undefined,
): Promise<Candidate[]> {
  const { activeForks } = project.ledger.history;
  const named = await Promise.all(
    [...new Set(names.map((name) => lookUpFork(project, name)?.branch ?? name))].map((name) =>
      !lookUpFork(project, name) && project.repository.layout.branches.has(name)
        ? branchCandidate(project, name)
        : forkCandidate(project, findFork(project, name)),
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
  const isRepeat = (n: number): boolean =>
    candidates.some(({ role }, other) => keys[other] === keys[n] && other !== n && (role !== "baseline" || other < n));
  return candidates.filter(({ role }, n) => role !== "baseline" || !isRepeat(n));
}

/** The audits that need not run again. */
async function reusable(
  { ledger }: Project,
  panels: Panels,
  panel: PinnedPanel,
  candidates: Candidate[],
  options: AuditOptions,
) {
  const files = new Map<Candidate, AuditFile>();
  for (const candidate of options.fresh ? [] : candidates) {
    const audit = await currentAudit(panels, candidate, panel.name);
    // Asking for a remote fork by name is asking for its code to run here.
    const file = audit?.run && candidate.fork?.trusted !== false ? ledger.documents.audit(audit) : undefined;
    // A judge that gave nothing may have lacked only a program or the network.
    if (file && !file.agents.some(gaveNoResult)) files.set(candidate, file);
  }
  // Samples are comparable only when they were taken in rotation.
  const apart = options.together && new Set([...files.values()].map(({ batch }) => batch)).size > 1;
  if (panel.judges.some(isSampled) && (apart || files.size < candidates.length)) files.clear();
  return files;
}

async function record(
  project: Project,
  panel: PinnedPanel,
  judged: Judged[],
  machine: string,
  label: string | undefined,
) {
  const refs = judged.flatMap(({ entrant: { commit, head, pinsFrom } }) => [
    [`${commit === head ? "commits" : "snapshots"}/${commit}`, commit],
    ...(pinsFrom && panel.pinned.length > 0 ? [[`commits/${pinsFrom}`, pinsFrom]] : []),
  ]);
  await keep(project.git, Object.fromEntries(refs));
  let scored: Scored[] = [];
  await project.ledger.update(() => {
    scored = scoreAll(project, panel, judged, machine, label);
    for (const { file } of scored) project.ledger.documents.put(`${file.audit_id}.json`, toJson(file));
    return scored.map(({ event }) => event);
  });
  return scored;
}

/** Audits the candidates that have no current audit, and records the results. */
export async function auditCandidates(project: Project, panels: Panels, wanted: Candidate[], options: AuditOptions) {
  const panel = await panels.chosen();
  const candidates = await withoutRepeats(panel, wanted);
  const files = await reusable(project, panels, panel, candidates, options);
  const reused = [...files.values()].map(({ audit_id }) => audit_id);
  const due = candidates.filter((candidate) => !files.has(candidate));
  let unjudged: Unjudged[] = [];

  if (due.length > 0) {
    const machine = await project.ledger.machine();
    const needsBaseline =
      due.every(({ role }) => role !== "baseline") &&
      due.some((one) => isFork(one) && lacksReference(project, panel, one, machine));
    const extra = needsBaseline ? await baselinesOf(project, due) : [];
    if (extra.length > 0)
      project.report.info("The baseline is measured too: scores of measurements are relative to it.");
    unjudged = await judge(project, panel, [...extra, ...due], options.inPlace ?? false, async (judged, left) => {
      for (const { candidate, file } of await record(project, panel, judged, machine, options.label))
        files.set(candidate, file);
      return left;
    });
  }
  const done = candidates.filter((candidate) => files.has(candidate));
  const run: AuditRun = {
    audits: done.flatMap((candidate) => files.get(candidate) ?? []),
    subjects: done.map(({ branch, role }) => ({ branch, baseline: role === "baseline" })),
    reused,
  };
  return { run, unjudged };
}

/** The same, failing if any candidate could not be judged. The others are recorded all the same. */
export async function auditAll(
  project: Project,
  panels: Panels,
  candidates: Candidate[],
  options: AuditOptions = {},
): Promise<AuditRun> {
  const { run, unjudged } = await auditCandidates(project, panels, candidates, options);
  if (unjudged.length > 0) throw unjudgedError(unjudged)?.withResult(run);
  return run;
}

/** For `--check`. A baseline is there to be compared with, so it is not held to the bar. */
export function checkAudits(run: AuditRun): void {
  const faults = run.audits
    .filter((_, n) => !run.subjects[n]?.baseline)
    .flatMap(({ branch, failed_gates, composite: { score }, passing_threshold = 70 }) => {
      if (failed_gates.length > 0) return [`${branch} failed the gate ${some(failed_gates)}.`];
      return score < passing_threshold
        ? [`${branch} scored ${points(score)}, under the threshold of ${passing_threshold}.`]
        : [];
    });
  if (faults.length === 0) return;
  const hint = "The audit is recorded. Mend what the judges found, then audit again.";
  throw new BcError("check-failed", faults.join("\n"), hint, "scores").withResult(run);
}
