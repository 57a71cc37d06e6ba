import pLimit from "p-limit";
import { BcError } from "../base/errors.ts";
import { toJson } from "../base/files.ts";
import { points, quote, some } from "../base/words.ts";
import { keep } from "../git/refs.ts";
import { isSampled } from "../judges/panel.ts";
import type { AuditFile } from "../ledger/formats.ts";
import type { Fork } from "../ledger/history.ts";
import { lacksReference, scoreAll } from "./audit-file.ts";
import { baselinesOf, branchCandidate, type Candidate, candidateHere, forkCandidate, isFork } from "./candidates.ts";
import type { Exams } from "./exam.ts";
import { findFork, inGroup, lookUpFork } from "./find.ts";
import type { Unjudged } from "./judge.ts";
import type { Project } from "./project.ts";
import { currentAudit } from "./standing.ts";

export interface AuditOptions {
  label?: string;
  fresh?: boolean;
  inPlace?: boolean;
}

export interface AuditRun {
  audits: AuditFile[];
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

/** Audits the candidates that have no current audit, and records the results. */
export async function auditCandidates(project: Project, exams: Exams, candidates: Candidate[], options: AuditOptions) {
  const { ledger, report } = project;
  const exam = await exams.chosen();
  const { panel } = exam;
  const found = await Promise.all(
    candidates.map((one) => (options.fresh ? undefined : currentAudit(exams, one, panel.name))),
  );
  // Asking for a remote fork by name is asking for its code to run here.
  const reusable = found.map((audit, n) => (audit?.run && candidates[n]?.fork?.trusted !== false ? audit : undefined));
  // Samples are comparable only when they were taken in rotation.
  const current = panel.judges.some(isSampled) && reusable.includes(undefined) ? [] : reusable;
  const files = new Map(
    candidates.flatMap((one, n) => (current[n] ? [[one.name, ledger.documents.audit(current[n])] as const] : [])),
  );
  const reused = [...files.values()].map(({ audit_id }) => audit_id);
  const due = candidates.filter((_, n) => !current[n]);
  let unjudged: Unjudged[] = [];

  if (due.length > 0) {
    const [{ judge }, machine] = await Promise.all([import("./judge.ts"), ledger.machine()]);
    const unreferenced = due.some(({ role }) => role === "baseline")
      ? []
      : due.filter((one) => isFork(one) && lacksReference(project, panel, one, machine));
    const extra = unreferenced.length > 0 ? await baselinesOf(project, due) : [];
    if (extra.length > 0) report.info("The baseline is measured too: scores of measurements are relative to it.");
    unjudged = await judge(project, exam, [...extra, ...due], options.inPlace ?? false, async (judged, left) => {
      const refs = judged.map(({ entrant: { commit, head } }) => [
        `${commit === head ? "commits" : "snapshots"}/${commit}`,
        commit,
      ]);
      const pins = judged.flatMap(({ entrant: { pinsFrom } }) =>
        pinsFrom && panel.pinned.length > 0 ? [[`commits/${pinsFrom}`, pinsFrom]] : [],
      );
      await keep(project.git, Object.fromEntries([...refs, ...pins]));
      await ledger.update(() =>
        scoreAll(project, panel, judged, machine, options.label).map(({ event, file }) => {
          ledger.documents.put(`${event.id}.json`, toJson(file));
          files.set(judged.find(({ entrant }) => entrant.id === event.id)?.entrant.name ?? "", file);
          return event;
        }),
      );
      return left;
    });
  }
  const run: AuditRun = { audits: candidates.flatMap(({ name }) => files.get(name) ?? []), reused };
  return { run, unjudged };
}

/** The same, failing if any candidate could not be judged. The others are recorded all the same. */
export async function auditAll(
  project: Project,
  exams: Exams,
  candidates: Candidate[],
  options: AuditOptions = {},
): Promise<AuditRun> {
  const { run, unjudged } = await auditCandidates(project, exams, candidates, options);
  if (unjudged.length > 0) throw (await import("./judge.ts")).unjudgedError(unjudged)?.withResult(run);
  return run;
}

/** For `--check`. A baseline is there to be compared with, so it is not held to the bar. */
export function checkAudits(run: AuditRun, baselines: number): void {
  const faults = run.audits
    .slice(baselines)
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
