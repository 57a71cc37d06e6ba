import { BcError, isSetback } from "../../base/errors.ts";
import { quote } from "../../base/words.ts";
import { type ForkSummary, summaryOf } from "../../engine/environment.ts";
import type { Project } from "../../engine/project.ts";
import type { UserCommit } from "../../git/commits.ts";
import { treeOf } from "../../git/trees.ts";
import type { Fork } from "../../ledger/journal/history.ts";
import type { Comparison } from "../../ledger/schemas.ts";
import { auditForRanking, type RankOptions } from "../audit/index.ts";
import { compareRanked } from "../compare/index.ts";
import { freeName, openDerived } from "../fork/index.ts";
import { type Combination, mergeCleanly, type Parent, planCombination } from "./plan.ts";

export interface CombineOptions extends Pick<RankOptions, "panel" | "budget" | "bench" | "only"> {
  name?: string;
}

export interface Combined extends ForkSummary {
  /** The branches whose work it holds. */
  parents: string[];
  /** It was open before this run, with the same work of theirs. */
  already: boolean;
  /** Null if it could not be ranked. */
  comparison: Comparison | null;
}

const listed = (names: string[]): string => new Intl.ListFormat("en-GB").format(names);

/** One commit on the forks' own, with git's wording, which hooks that check messages know. */
async function commitOf({ git }: Project, { parents, base }: Combination, files: string): Promise<UserCommit> {
  const heads = [...new Set([...parents.map(({ head }) => head), base])];
  const needed = await git.lines(["merge-base", "--independent", ...heads]);
  const message = `Merge branches ${listed(parents.map(({ branch }) => `'${branch}'`))}`;
  return { tree: await treeOf(git, files), parents: heads.filter((head) => needed.includes(head)), message };
}

/** The open fork that was made of just this work. */
function earlierOne({ ledger }: Project, parents: Parent[], name: string | undefined): Fork | undefined {
  const wanted = String(parents.map(({ fork, content }) => `${fork.id} ${content}`).sort());
  return ledger.history.activeForks.findLast(
    ({ made }) =>
      made.made_by === "combine" &&
      (name ?? made.name) === made.name &&
      String(made.parents?.map(({ fork, tree }) => `${fork} ${tree}`).sort()) === wanted,
  );
}

async function open(project: Project, plan: Combination, files: string, name: string | undefined): Promise<Fork> {
  const { parents, source, base } = plan;
  const forks = parents.map(({ fork }) => fork);
  return openDerived(project, {
    name: name ?? freeName(project, forks.map((fork) => fork.name).join("+")),
    by: "combine",
    from: parents.map(({ fork, content }) => ({ fork, tree: content })),
    source,
    base,
    hypothesis: [...new Set(forks.map(({ made }) => made.hypothesis))].join(" + "),
    commit: await commitOf(project, plan, files),
  });
}

function conflictError({ parents }: Combination, parent: Parent, others: Parent[], files: string[]): BcError {
  const command = `mise run bc:combine ${parents.map(({ fork }) => quote(fork.name)).join(" ")}`;
  const rivals = listed(others.map(({ branch }) => branch)) || "the latest of their baselines";
  const message = `${parent.branch} conflicts with ${rivals} in:\n${files.map((file) => `  ${file}`).join("\n")}\nNothing was changed.`;
  const hint = `Have an agent resolve it:  ${command} --agent <preset>\nOr a command:  ${command} --run <command>`;
  return new BcError("conflict", message, hint, "conflict");
}

/** Opens a fork that holds the work of all these, and ranks it against them. */
export async function combine(project: Project, forks: Fork[], options: CombineOptions): Promise<Combined> {
  const { name, ...ranking } = options;
  const plan = await planCombination(project, forks);
  const earlier = earlierOne(project, plan.parents, name);
  let fork = earlier;
  if (!fork) {
    const { merged, left } = await mergeCleanly(project, plan);
    if (left[0]) throw conflictError(plan, left[0].parent, merged.parents, left[0].conflicts);
    fork = await open(project, plan, merged.commit, name);
  }
  const parents = forks.map(({ branch }) => branch);
  const result = { ...summaryOf(project, fork), parents, already: earlier !== undefined, comparison: null };
  try {
    const ranked = await auditForRanking(project, { ...ranking, refs: [...parents, fork.branch] });
    return { ...result, comparison: await compareRanked(project, ranked) };
  } catch (error) {
    throw isSetback(error) ? error.withResult(result) : error;
  }
}
