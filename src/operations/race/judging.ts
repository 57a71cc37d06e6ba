import { latestOf } from "../../engine/find.ts";
import { Panels } from "../../engine/panels.ts";
import type { Project } from "../../engine/project.ts";
import { refreshLayout } from "../../git/repository.ts";
import type { Fork } from "../../ledger/journal/history.ts";
import type { Comparison } from "../../ledger/schemas.ts";
import { auditCandidates, unjudgedError, withBaselines } from "../audit/index.ts";
import { compare } from "../compare/index.ts";
import { type MergeResult, ship } from "../merge/index.ts";
import { dropAttempt } from "./drop.ts";

export interface JudgingOptions {
  tieBreak?: boolean;
}

/** Ranks those of a round's forks that are still active; null if none is. One that cannot be judged is dropped. */
export async function judgeRound(project: Project, group: string, forks: Fork[]): Promise<Comparison | null> {
  const active = (): Fork[] => forks.map((fork) => latestOf(project, fork)).filter(({ status }) => status === "active");
  if (active().length === 0) return null;
  const { unjudged } = await auditCandidates(project, new Panels(project), await withBaselines(project, active()), {
    together: true,
  });
  if (unjudged.some(({ candidate }) => candidate.role !== "fork")) throw unjudgedError(unjudged);
  for (const { candidate, error } of unjudged)
    if (candidate.fork)
      await dropAttempt(project, candidate.fork, `Could not be judged: ${error.message.split("\n")[0]}`);
  await refreshLayout(project.repository);
  return active().length > 0 ? compare(project, { names: [], ranking: true, group }) : null;
}

/** Merges a round's winner. Without one it throws `no-winner`, or `merged-worse`. */
export async function shipRound(
  project: Project,
  comparison: Comparison,
  { tieBreak }: JudgingOptions,
): Promise<MergeResult | null> {
  return (await ship(project, comparison, { tieBreak, commit: true })).merge;
}
