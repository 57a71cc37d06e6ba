// The first half of `bc:rank`: who is ranked against what, and their audits. `compare/` then gives the verdict.

import { BcError } from "../../base/errors.ts";
import { asArguments, quote } from "../../base/text/words.ts";
import {
  baselinesOf,
  type Candidate,
  candidateHere,
  candidatesOf,
  commitCandidate,
  isFork,
} from "../../engine/candidates.ts";
import { currentAudit } from "../../engine/current-audit.ts";
import { forksInScope, lookUpFork, unknownName } from "../../engine/find.ts";
import { Panels } from "../../engine/panels.ts";
import type { Policy } from "../../engine/policy.ts";
import type { Project } from "../../engine/project.ts";
import { defaultBranch, resolveCommit } from "../../git/refs.ts";
import { flagsOf } from "../../judges/panel/flags.ts";
import type { Fork } from "../../ledger/journal/history.ts";
import type { Variant } from "../../ledger/schemas/audit.ts";
import type { Audited, HoldRules } from "../../verdict/audited.ts";
import { baseNamed, baseOfRequest } from "../request/index.ts";
import { auditCandidates, namedCandidate, withBaselines } from "./audit.ts";
import { unjudgedError } from "./judge.ts";
import { panelsForRequest } from "./request.ts";

export interface RankOptions extends HoldRules {
  /** Forks, branches, commits or `.`. With none it takes the active forks, and if this is an empty list and there are none, `.`. */
  refs?: string[];
  /** Exactly these forks, in place of the active ones. That none of them can be judged is then no error. */
  forks?: Fork[];
  base?: string;
  group?: string;
  policy?: Policy;
  benchFrom?: string;
  budget?: number;
  fresh?: boolean;
  /** Someone is waiting for the answer. Where that is about refs, it comes sooner. */
  isAwaited?: boolean;
  /** It checks a pull request. */
  isRequest?: boolean;
  watch?(soFar: SoFar): void;
}

/** The results of a ranking that is still going on. */
export interface SoFar {
  candidates: Audited[];
  baseline: Audited | undefined;
  isQuestion: boolean;
}

/** What was audited. It is plain data, since under mise it passes from one process to the next. */
export interface Ranked extends HoldRules {
  /** `start` is the place of its baseline in this list. */
  sides: { name: string; audit: string; fork: string | null; isBaseline: boolean; start: number; dirty: boolean }[];
  failed: { name: string; reason: string }[];
  group: string | undefined;
  variant: Variant | undefined;
  /** They were named, and stay in that order. */
  inOrder: boolean;
  /** One ref was asked about, so the answer is whether it is faster and works. */
  isQuestion?: boolean;
  panelChange?: string;
  /** A command that may be a benchmark, where none was detected. */
  likely?: string;
  /** The command that ranks them again. */
  command: string;
  /** The command that ranks them again and merges the winner, if there is one. */
  shipCommand?: string;
}

export async function commitNamed(project: Project, ref: string): Promise<string> {
  const { git, repository } = project;
  const name =
    ref === "." ? "HEAD" : repository.layout.branches.has(ref) ? ref : (lookUpFork(project, ref)?.branch ?? ref);
  const commit = repository.layout.branches.get(name) ?? (await resolveCommit(git.at(repository.here), name));
  if (commit) return commit;
  throw unknownName(
    "fork, branch or commit",
    ref,
    [...repository.layout.branches.keys()],
    "See the branches:  git branch",
  );
}

/** The refs' common ancestor with the default branch, here or on the remote, whichever is later. */
async function commonStart(project: Project, refs: Candidate[]): Promise<{ name: string; commit: string }> {
  const { git, repository } = project;
  const usual = await defaultBranch(git, repository.layout.branches);
  const heads = refs.map(({ head }) => head);
  for (const name of usual ? [usual] : ["main", "master", "trunk"]) {
    const found = await Promise.all(
      [`refs/heads/${name}`, `refs/remotes/origin/${name}`].map((ref) => resolveCommit(git, ref)),
    );
    const tips = found.filter((tip) => tip !== undefined);
    if (tips.length === 0) continue;
    const shared = await git.find(["merge-base", "--octopus", ...heads]);
    const commit = shared && (await git.find(["merge-base", shared, ...tips]));
    if (commit) return { name, commit };
    const hint = "In a shallow clone:  git fetch --unshallow\nOr name the baseline with --base <ref>.";
    throw new BcError(
      "no-baseline",
      `They have no common ancestor with ${name} in this clone. Nothing was judged.`,
      hint,
    );
  }
  const [only, other] = refs as [Candidate, Candidate?];
  if (!other && only.folder === repository.here) return { name: only.branch, commit: only.head };
  throw new BcError(
    "no-baseline",
    "There is no default branch to measure against. Nothing was judged.",
    "Name the baseline with --base <ref>.",
  );
}

async function againstOneBaseline(project: Project, refs: Candidate[], { base, isRequest }: RankOptions) {
  const here = isRequest && refs.length === 1 && refs.find(({ folder }) => folder === project.repository.here);
  const usual = () => commonStart(project, refs);
  const { name, commit } = base
    ? {
        name: lookUpFork(project, base)?.branch ?? base,
        commit: await baseNamed(project, base, () => commitNamed(project, base)),
      }
    : await (here ? baseOfRequest(project, here.tree, usual) : usual());
  for (const own of refs.filter(({ tree }) => tree === commit && !base))
    project.report.warn(`${own.name} has nothing that ${name} lacks. To measure its last commit, add --base HEAD^`);
  const baseline = { ...(await commitCandidate(project, name, commit)), name: "baseline", role: "baseline" as const };
  return [
    baseline,
    ...refs.map((ref) => ({ ...ref, role: isFork(ref) ? ref.role : ("ref" as const), base: commit })),
  ].map((one) => ({ ...one, pinsFrom: commit }));
}

export async function chooseForRanking(project: Project, options: RankOptions): Promise<Candidate[]> {
  const { refs, base, group, forks: given, policy } = options;
  const resolve = async (ref: string): Promise<Candidate> =>
    ref === "."
      ? candidateHere(project)
      : ((await namedCandidate(project, ref, policy)) ??
        commitCandidate(project, ref, await commitNamed(project, ref)));
  let forks: Fork[] = [];
  try {
    if (!refs?.length) forks = given ?? forksInScope(project, group);
  } catch (error) {
    if (!refs || (error as BcError).code !== "no-forks") throw error;
  }
  const named =
    forks.length > 0
      ? (await withBaselines(project, forks, policy)).filter(isFork)
      : await Promise.all((refs?.length ? refs : ["."]).map(resolve));
  const candidates = named.filter(({ name }, n) => named.findIndex((other) => other.name === name) === n);
  if (candidates.length === 0)
    throw new BcError(
      "no-audit",
      "Every fork here came from a remote.",
      `To run its code:  mise run bc:audit ${quote(forks[0]?.name ?? "")}`,
    );
  if (base || !candidates.every(isFork)) return againstOneBaseline(project, candidates, options);
  return [...(await baselinesOf(project, candidates)), ...candidates];
}

function commandFor(task: string, { refs = [], base, group, policy, benchFrom }: RankOptions): string {
  const flags = { base, group, panel: policy?.panel, ...flagsOf(policy?.variant), "bench-from": benchFrom };
  return [`mise run bc:${task}`, ...[...refs, ...asArguments(flags)].map(quote)].join(" ");
}

/** Forks from a remote are not run unasked, but those that were audited there take part. */
async function auditedElsewhere(
  project: Project,
  panels: Panels,
  { refs, base, group, forks: given }: RankOptions,
  sides: Ranked["sides"],
): Promise<Ranked["sides"]> {
  if (refs?.length || given || base || !sides.some(({ fork }) => fork)) return [];
  const forks = forksInScope(project, group).filter(({ trusted, audits }) => !trusted && audits.length > 0);
  const start = sides.findIndex(({ isBaseline }) => isBaseline);
  const found = await Promise.all(
    (await candidatesOf(project, forks)).map(async (one) => {
      const audit = await currentAudit(panels, one, panels.name);
      return audit
        ? [{ name: one.name, audit: audit.id, fork: one.fork?.id ?? null, isBaseline: false, start, dirty: false }]
        : [];
    }),
  );
  return found.flat();
}

async function variantFor(project: Project, { policy, benchFrom }: RankOptions): Promise<Variant | undefined> {
  return benchFrom ? { ...policy?.variant, bench_from: await commitNamed(project, benchFrom) } : policy?.variant;
}

/** Audits the candidates and their baseline until the verdict is settled. One that cannot be judged does not stop the rest. */
export async function auditForRanking(project: Project, options: RankOptions): Promise<Ranked> {
  const { group, budget, fresh, allow, heldCannotWin } = options;
  const variant = await variantFor(project, options);
  const own = new Panels(project, { ...options.policy, variant });
  const candidates = await chooseForRanking(project, options);
  const { panels, panelChange } = options.isRequest
    ? await panelsForRequest(project, own, candidates)
    : { panels: own };
  const asked = candidates.filter(({ role }) => role !== "baseline");
  const isQuestion = asked.length === 1 && (Boolean(options.refs?.length) || !asked.some(isFork));
  const { done, unjudged } = await auditCandidates(project, panels, candidates, {
    budget,
    fresh,
    allow,
    heldCannotWin,
    compares: true,
    isAwaited: options.isAwaited && !candidates.some(isFork),
    watch: (sides) =>
      options.watch?.({
        candidates: sides.filter(({ isBaseline }) => !isBaseline),
        baseline: sides.flatMap((side) => (side.isBaseline ? { ...side, name: side.candidate.branch } : []))[0],
        isQuestion,
      }),
  });
  const hasNoBaseline = unjudged.some(({ candidate }) => candidate.role === "baseline");
  const hasNoOther = done.every(({ side }) => side.candidate.role === "baseline");
  if (hasNoBaseline || (hasNoOther && !options.forks)) throw unjudgedError(unjudged);
  const sides = done.map(({ side: { candidate, start, name }, file }) => {
    const isBaseline = candidate.role === "baseline";
    const isTaken = isBaseline && done.some(({ side }) => side.name === candidate.branch);
    return {
      name: isBaseline ? `${candidate.branch}${isTaken ? `@${candidate.head.slice(0, 7)}` : ""}` : name,
      audit: file.audit_id,
      fork: isFork(candidate) ? candidate.fork.id : null,
      isBaseline,
      start: done.findIndex(({ side }) => side === start),
      dirty: candidate.changes.length > 0,
    };
  });
  const failed = unjudged.map(({ candidate, error }) => ({ name: candidate.name, reason: error.message }));
  return {
    sides: [...sides, ...(await auditedElsewhere(project, panels, options, sides))],
    failed,
    panelChange,
    likely: panels.likely,
    isQuestion,
    inOrder: Boolean(options.refs?.length),
    group,
    variant,
    allow,
    heldCannotWin,
    command: commandFor("rank", options),
    shipCommand: options.refs?.length || options.base || options.benchFrom ? undefined : commandFor("ship", options),
  };
}
