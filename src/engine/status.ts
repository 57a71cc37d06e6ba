import pLimit from "p-limit";
import { messageOf } from "../base/errors.ts";
import { round } from "../base/words.ts";
import { aheadBehind } from "../git/refs.ts";
import { listChanges } from "../git/status.ts";
import type { BranchState, State } from "../ledger/formats.ts";
import type { Fork } from "../ledger/history.ts";
import { stateOf } from "../ledger/state.ts";
import type { Exams } from "./exam.ts";
import { sourceTipOf, worktreeOf } from "./find.ts";
import type { Project } from "./project.ts";
import { labelOf } from "./site.ts";

export interface ForkStanding extends BranchState {
  branch: string;
  score: number | null;
  change: number | null;
  origin: string | null;
  gates_passed: boolean | null;
  stale: boolean;
  dirty: boolean;
  locked: boolean;
  ahead: number | null;
  behind: number | null;
  created_at: string;
  /** In seconds. */
  age: number;
  path: string | null;
  port: number;
  label: string;
}

export interface Status extends State {
  /** The forks shown, oldest first. Their entries in `branches` have the same fields. */
  forks: ForkStanding[];
}

/** The panel and its parser load only if some fork has an audit to check. */
function auditChecker(project: Project) {
  let exams: Exams | undefined;
  let warned = false;
  return async (fork: Fork) => {
    const [{ Exams }, { forkCandidate }, { currentAudit }] = await Promise.all([
      import("./exam.ts"),
      import("./candidates.ts"),
      import("./standing.ts"),
    ]);
    exams ??= new Exams(project);
    const candidate = await forkCandidate(project, fork);
    const current = await currentAudit(exams, candidate).catch((error) => {
      if (!warned) project.report.warn(messageOf(error));
      warned = true;
      return undefined;
    });
    return { current, dirty: candidate.changes.length > 0 };
  };
}

export async function statusOf(project: Project, all: boolean): Promise<Status> {
  const { history, moment } = project.ledger;
  const state = stateOf(history, moment);

  // Letting git refresh each index, as `git status` does, spares later runs from reading every file again.
  const refreshing = { ...project, git: project.git.withEnv({ GIT_OPTIONAL_LOCKS: project.env.GIT_OPTIONAL_LOCKS }) };

  const check = auditChecker(refreshing);

  const standingOf = async (fork: Fork): Promise<ForkStanding> => {
    const head = project.repository.layout.branches.get(fork.branch);
    const live = fork.status === "active" && head !== undefined;
    const look = async () => {
      if (live && fork.audits.length > 0) return check(fork);
      return {
        current: undefined,
        dirty: fork.path !== null && (await listChanges(refreshing.git.at(fork.path))).length > 0,
      };
    };
    const unreadable = (error: unknown) => {
      project.report.warn(`${fork.name}: ${messageOf(error)}`);
      return { current: undefined, dirty: true };
    };
    const distance = async () =>
      live ? aheadBehind(project.git, head, await sourceTipOf(project, fork)) : { ahead: null, behind: null };
    const [{ current, dirty }, counts] = await Promise.all([look().catch(unreadable), distance()]);
    const audit = current ?? fork.audits.at(-1);
    const start = history.auditsOn
      .get(fork.source)
      ?.findLast(({ commit, run }) => commit === fork.made.base && run?.exam === audit?.run?.exam);
    const before =
      start?.composite ??
      (history.audits.get(fork.made.source_audit ?? "")?.panel === audit?.panel ? fork.made.source_score : null);
    return {
      ...(state.branches[fork.branch] as BranchState),
      branch: fork.branch,
      score: audit?.composite ?? null,
      origin: audit?.origin ?? null,
      gates_passed: audit?.run?.passed ?? null,
      change: audit && before !== null ? round(audit.composite - before) : null,
      stale: live && audit !== undefined && !current,
      dirty,
      locked: worktreeOf(project, fork)?.locked ?? false,
      ...counts,
      created_at: fork.made.at,
      age: Math.max(0, Math.round((project.now().getTime() - Date.parse(fork.made.at)) / 1000)),
      path: fork.path,
      port: fork.made.port,
      label: labelOf(project, fork.name),
    };
  };

  const shown = [...history.forkOn.values()].filter((fork) => all || fork.status === "active");
  const forks = await pLimit(project.settings.jobs * 2).map(shown, standingOf);
  for (const fork of forks) state.branches[fork.branch] = fork;
  return { ...state, forks };
}
