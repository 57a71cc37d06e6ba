import { BcError } from "../../base/errors.ts";
import { quote } from "../../base/text/words.ts";
import { findFork } from "../../engine/find.ts";
import type { Terms } from "../../engine/policy.ts";
import type { Project } from "../../engine/project.ts";
import type { Fork } from "../../ledger/journal/history.ts";
import type { Comparison } from "../../ledger/schemas/comparison.ts";
import { type MergeResult, merge } from "./merge.ts";

export interface ShipOptions {
  tieBreak?: boolean;
  commit?: boolean;
  message?: string;
  dryRun?: boolean;
  inPlaceOf?: Fork;
  terms?: Terms;
}

export interface Shipped {
  comparison: Comparison;
  merge: MergeResult | null;
}

/** The candidate that would land, if any would. */
export function leaderOf(
  { recommendation, winner, tied, branches, holds = [] }: Comparison,
  tieBreak: boolean,
): string | undefined {
  if (recommendation === "merge") return winner ?? undefined;
  const lines = ({ diff }: (typeof branches)[number]): number => (diff ? diff.insertions + diff.deletions : Infinity);
  const isHeld = (name: string): boolean => holds.some(({ branch, allowed }) => branch === name && !allowed);
  const leaders = branches.filter(({ name }) => tieBreak && tied.includes(name) && !isHeld(name));
  return leaders.sort((a, b) => lines(a) - lines(b) || (a.diff?.files ?? 0) - (b.diff?.files ?? 0))[0]?.name;
}

/** Merges the winner of a comparison, if the scores name one. */
export async function ship(project: Project, comparison: Comparison, options: ShipOptions): Promise<Shipped> {
  const { recommendation, tied, winner } = comparison;
  const chosen = leaderOf(comparison, options.tieBreak ?? false);
  if (chosen) {
    const merged = await merge(project, findFork(project, chosen), {
      ...options,
      policy: { panel: comparison.panel, variant: comparison.variant, terms: options.terms },
      unattended: true,
      tieBreak: recommendation !== "merge",
    });
    return { comparison, merge: merged };
  }
  const hint =
    tied.length > 1 && !options.tieBreak
      ? "To take the smallest of the tied diffs, add --tie-break."
      : winner
        ? `To merge it all the same:  mise run bc:merge ${quote(winner)}`
        : comparison.holds?.length
          ? "Read a held change:  mise run bc:diff <fork>"
          : "See what failed:  mise run bc:audit --all";
  const message = `The recommendation is "${recommendation}", so nothing was merged.`;
  throw new BcError("no-winner", message, hint, "scores").withResult({ comparison, merge: null });
}
