import { BcError, messageOf } from "../base/errors.ts";
import { toJson } from "../base/files.ts";
import { newId } from "../base/ids.ts";
import { changeOf, oneLine, points, quote, some } from "../base/words.ts";
import { toolCommit } from "../git/commits.ts";
import type { Draft } from "../ledger/events.ts";
import type { Fork } from "../ledger/history.ts";
import type { Archived } from "./archive.ts";
import { type Scored, scoreAll } from "./audit-file.ts";
import type { Candidate } from "./candidates.ts";
import { Exams } from "./exam.ts";
import { land } from "./land.ts";
import { type MergeOptions, type MergePlan, planMerge } from "./merge-plan.ts";
import type { Project } from "./project.ts";

export interface MergeResult {
  name: string;
  merged_branch: string;
  branch: string;
  /** Null in a dry run. */
  commit: string | null;
  message: string | null;
  score: number | null;
  score_delta: string;
  audit_id: string | null;
  /** The target had moved, so the merged result has an audit of its own. */
  merged_result_audited: boolean;
  forced: boolean;
  losers: { name: string; branch: string; reason: string }[];
  archived: Archived[];
  dry_run: boolean;
  already: boolean;
}

async function auditMergedResult(project: Project, exams: Exams, plan: MergePlan): Promise<Scored> {
  const { candidate, target, before, tree, content, audit, options } = plan;
  const { fork } = candidate;
  const { judge, unjudgedError } = await import("./judge.ts");
  const exam = (audit?.run && (await exams.named(audit.panel))) || (await exams.chosen());
  const head = await toolCommit(project.git, tree, [before, candidate.head], `Merge ${fork.branch} into ${target}`);
  const pinsFrom = fork.made.rollback ? null : before;
  const merged: Candidate = {
    ...candidate,
    name: "merged result",
    role: "merged",
    branch: target,
    folder: undefined,
    head,
    tree: head,
    content,
    changes: [],
    pinsFrom,
  };
  project.report.info(`${target} has moved, so the merged result is audited before it lands.`);
  const machine = await project.ledger.machine();
  const [scored] = (await judge(project, exam, [merged], false, async (judged, unjudged) => {
    const error = unjudgedError(unjudged);
    if (error) throw new BcError(error.code, `${error.message}\nNothing was merged.`, error.hint);
    return scoreAll(project, exam.panel, judged, machine, undefined);
  })) as [Scored];
  const { failed_gates: failed, agents } = scored.file;
  if (failed.length === 0 || options.force) return scored;
  const issues = agents
    .filter(({ agent }) => failed.includes(agent))
    .flatMap(({ critical_issues, weaknesses }) => [...weaknesses.slice(0, 3), ...critical_issues]);
  const message = [
    `Merged with ${target} as it is now, ${fork.branch} fails the gate ${some(failed)}.`,
    ...issues.map((issue) => `  ${issue}`),
    "Nothing was merged.",
  ];
  const hint = `In the fork, run git merge ${quote(target)} and mend the failure. Then:  mise run bc:audit ${quote(fork.name)}`;
  throw new BcError("merged-gate-failed", message.join("\n"), hint, "scores");
}

function describe(plan: MergePlan, merged: Scored | undefined): MergeResult {
  const {
    candidate: { fork },
    options,
    audit,
    previous,
    difference,
    losers,
  } = plan;
  const landed = merged?.event ?? (plan.needsAudit && options.force ? undefined : audit);
  const score = landed?.composite ?? null;
  const about = [
    score === null ? "not audited" : `score ${points(score)}`,
    oneLine((options.tieBreak ? "smallest diff of the tied leaders" : difference) ?? fork.made.hypothesis),
    ...(options.force ? ["forced"] : []),
  ];
  return {
    name: fork.name,
    merged_branch: fork.branch,
    branch: plan.target,
    commit: null,
    score,
    message: options.message ?? `merge(${fork.branch}): ${about.join(", ")}`,
    score_delta:
      score === null
        ? "not audited"
        : previous === undefined
          ? "no baseline"
          : `${changeOf(score, previous)} composite`,
    audit_id: landed?.id ?? null,
    merged_result_audited: plan.needsAudit,
    forced: options.force ?? false,
    losers: losers.map(({ fork: { name, branch }, reason }) => ({ name, branch, reason })),
    archived: [],
    dry_run: false,
    already: false,
  };
}

function alreadyMerged({ ledger }: Project, { name, branch, merge, source }: Fork): MergeResult {
  return {
    name,
    merged_branch: branch,
    branch: merge?.branch ?? source,
    commit: merge?.commit ?? null,
    message: null,
    score: ledger.history.audits.get(merge?.audit ?? "")?.composite ?? null,
    score_delta: merge?.score_delta ?? "",
    audit_id: merge?.audit ?? null,
    merged_result_audited: false,
    forced: merge?.forced ?? false,
    losers: [],
    archived: [],
    dry_run: false,
    already: true,
  };
}

/** Merges a fork into its target, abandons the losers, and archives them all. */
export async function merge(project: Project, fork: Fork, options: MergeOptions): Promise<MergeResult> {
  if (fork.status === "merged") return alreadyMerged(project, fork);
  const { ledger, report } = project;
  const exams = new Exams(project);
  const plan = await planMerge(project, exams, fork, options);
  const { comparison, losers, needsAudit } = plan;
  if (comparison && !options.tieBreak && (comparison.recommendation !== "merge" || comparison.winner !== fork.branch)) {
    report.warn(`The last comparison did not recommend merging ${fork.branch}. ${comparison.advice}`);
  }
  if (options.dryRun) return { ...describe(plan, undefined), dry_run: true };

  const waived = (error: unknown): undefined => {
    if (!options.force || (error as BcError).kind === "interrupted") throw error;
    report.warn(
      `The merged result could not be audited, and lands by --force. ${messageOf(error).replace("\nNothing was merged.", "")}`,
    );
    return undefined;
  };
  const merged =
    needsAudit && (fork.trusted || !options.force)
      ? await auditMergedResult(project, exams, plan).catch(waived)
      : undefined;
  const result = describe(plan, merged);
  const eventsFor = (commit: string): Draft[] => {
    if (merged) ledger.documents.put(`${merged.event.id}.json`, toJson({ ...merged.file, commit }));
    const event: Draft = {
      type: "merge",
      id: newId("merge", project.now()),
      fork: fork.id,
      branch: plan.target,
      commit,
      parent: plan.audit?.id ?? fork.audits.at(-1)?.id ?? ledger.history.tips.get(fork.branch) ?? null,
      audit: result.audit_id,
      comparison: comparison?.comparison_id ?? null,
      score_delta: result.score_delta,
      how: options.squash ? "squash" : "merge",
      forced: result.forced,
      losers: losers.map(({ fork: { id }, reason }) => ({ fork: id, reason })),
    };
    return merged ? [{ ...merged.event, commit }, event] : [event];
  };
  return { ...result, ...(await land(project, plan, result.message ?? "", eventsFor)) };
}
