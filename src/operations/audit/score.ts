import { digest, randomHex } from "../../base/ids.ts";
import type { Candidate } from "../../engine/candidates.ts";
import { trunkOf } from "../../engine/find.ts";
import type { Project } from "../../engine/project.ts";
import type { DiffSize } from "../../git/diff.ts";
import { isSampled, type Judge, type Panel } from "../../judges/panel/panel.ts";
import type { JudgeRuns } from "../../judges/schedule.ts";
import type { DraftOf } from "../../ledger/journal/events.ts";
import type { AuditFile } from "../../ledger/schemas.ts";
import { compositeOf, medianOf, needsReference, resultOf } from "../../verdict/scoring.ts";

/** A candidate with an audit id and a commit of its exact files. */
export interface Entrant extends Candidate {
  candidate: Candidate;
  id: string;
  startedAt: string;
  commit: string;
  /** What its diff is against. */
  base: string | null;
}

/** A candidate that the judges have heard. */
export interface Judged {
  entrant: Entrant;
  judgeRuns: JudgeRuns[];
  pins: string;
  pinnedChanged: string[];
  diff: DiffSize;
}

export interface Scored {
  candidate: Candidate;
  event: DraftOf<"audit">;
  file: AuditFile;
}

/** A reference holds for one source branch and one way of measuring; a timing also holds for just one machine. */
function referenceKey(project: Project, { branch }: Candidate, judge: Judge, machine: string): string {
  const { name, run, format, file, metric, goal } = judge;
  return digest(
    JSON.stringify([trunkOf(project, branch), name, run, format, file, metric, goal, isSampled(judge) && machine]),
  );
}

export const lacksReference = (project: Project, panel: Panel, candidate: Candidate, machine: string): boolean =>
  panel.judges
    .filter(needsReference)
    .some((judge) => !project.ledger.history.references.has(referenceKey(project, candidate, judge, machine)));

/** Turns judgeRuns into audits. Called under the lock, so that two first audits agree on a reference. */
export function scoreAll(
  project: Project,
  panel: Panel,
  judged: Judged[],
  machine: string,
  label: string | undefined,
): Scored[] {
  const { history } = project.ledger;
  const references = new Map(history.references);
  const tips = new Map(history.tips);
  const batch = randomHex(4);
  const timestamp = project.now().toISOString();
  // The source branch comes first, so a first measurement is its own wherever it has one.
  const inOrder = judged.toSorted((a, b) => Number(a.entrant.role === "fork") - Number(b.entrant.role === "fork"));

  return inOrder.map(({ entrant, judgeRuns, pins, pinnedChanged, diff }) => {
    const { id, branch, commit, head, content: tree, role, fork, pinsFrom } = entrant;
    const firsts: Record<string, number> = {};
    const results = judgeRuns.map((runs) => {
      const key = referenceKey(project, entrant, runs.judge, machine);
      const value = medianOf(runs);
      if (needsReference(runs.judge) && value !== undefined && !references.has(key)) {
        references.set(key, value);
        firsts[key] = value;
      }
      return resultOf(runs, references.get(key));
    });
    const agents = results.map(({ agent }) => agent);
    const composite = compositeOf(results);
    const failed = agents.filter(({ required, passed }) => required && !passed).map(({ agent }) => agent);
    const labels = { baseline: "baseline", merged: "merged result", fork: label ?? fork?.name, branch: label };
    const shared = {
      branch,
      commit,
      tree,
      panel: panel.name,
      label: labels[role] ?? branch,
      snapshot: commit !== head,
    };
    const parent = tips.get(branch) ?? null;
    tips.set(branch, id);
    const isPast = role === "baseline" && project.repository.layout.branches.get(branch) !== head;
    const event: DraftOf<"audit"> = {
      type: "audit",
      id,
      at: timestamp,
      started_at: entrant.startedAt,
      ...shared,
      parent,
      exam: panel.digest,
      pins,
      fork: (role === "merged" ? history.forkOn.get(branch) : fork)?.id ?? null,
      scores: composite.radar,
      composite: composite.score,
      passed: failed.length === 0,
      ...(isPast && { past: true }),
      ...(Object.keys(firsts).length > 0 && { references: firsts }),
    };
    const file: AuditFile = {
      audit_id: id,
      origin: "measured",
      timestamp,
      ...shared,
      agents,
      composite,
      failed_gates: failed,
      passing_threshold: panel.threshold,
      base: entrant.base,
      diff,
      pinned_from: pinsFrom,
      pinned_changed: pinnedChanged,
      batch,
      machine,
    };
    return { candidate: entrant.candidate, event, file };
  });
}
