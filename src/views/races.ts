import type { Shipped } from "../operations/merge/index.ts";
import type { Raced } from "../operations/race/index.ts";
import { renderComparison } from "./comparison/terminal.ts";
import { renderMerge } from "./forks.ts";
import { inline, type Style } from "./style.ts";

export function renderShipped(
  { comparison, merge }: { comparison: Shipped["comparison"] | null; merge: Shipped["merge"] },
  style: Style,
): string {
  return [comparison && renderComparison(comparison, style, !merge), merge && renderMerge(merge, style)]
    .filter(Boolean)
    .join("\n\n");
}

export function renderRace({ rounds }: Raced, style: Style): string {
  const blocks = rounds.flatMap((round) => {
    const merged = round.comparison ? undefined : round.attempts.find(({ status }) => status === "merged");
    const failures = round.attempts.flatMap(({ name, failure }) =>
      failure ? [inline(`${name}: ${failure}. Archived with its work.`)] : [],
    );
    return [
      rounds.length > 1 && style.bold(`Round ${round.round}`),
      failures.join("\n"),
      merged && inline(`${merged.branch} won, and is already merged.`),
      renderShipped(round, style),
    ];
  });
  return blocks.filter(Boolean).join("\n\n");
}
