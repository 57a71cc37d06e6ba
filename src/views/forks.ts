import { count, points, quote, some } from "../base/text/words.ts";
import type { Abandoned, Archived } from "../operations/archive/index.ts";
import type { ReadyFork } from "../operations/fork/index.ts";
import type { MergeResult } from "../operations/merge/index.ts";
import type { Rollback } from "../operations/rollback/index.ts";
import { harmless, inline, type Style } from "./style.ts";

const lines = (...all: (string | false | null | undefined)[]): string =>
  all.filter((line) => typeof line === "string").join("\n");

export function renderReady({ name, path, setup, port, label }: ReadyFork, style: Style, headline: string): string {
  return lines(
    style.bold(inline(headline)),
    `  ${inline(path ?? "")}`,
    style.dim(inline(`  tab ${label}, port ${port}${setup.length > 0 ? `, set up with ${setup.join(" and ")}` : ""}`)),
    "",
    inline(`Next: cd ${quote(path ?? "")}`),
    inline(`Then: mise run bc:rank ${quote(name)}`),
  );
}

function keptText({ uncommitted, ignored }: Archived): string {
  const kept = [
    uncommitted > 0 && count(uncommitted, "uncommitted change"),
    ignored > 0 && count(ignored, "ignored file"),
  ].filter(Boolean);
  return kept.length > 0 ? ` (${kept.join(" and ")} kept)` : "";
}

export function renderAbandoned(fork: Abandoned): string {
  if (fork.already) return inline(`${fork.branch} is already ${fork.status} and archived.`);
  const done = `${fork.dry_run ? "Would archive" : "Archived"} ${fork.branch}${keptText(fork)}. Its branch stays.`;
  return harmless(lines(done, !fork.dry_run && `To bring it back:  mise run bc:restore ${quote(fork.name)}`));
}

export function renderMerge(merge: MergeResult, style: Style): string {
  const { merged_branch, branch, score, score_delta, dry_run, losers, archived } = merge;
  if (merge.already) return inline(`${merged_branch} is already merged into ${branch}.`);
  const outcome = score === null ? "" : `: score ${points(score)} (${score_delta})`;
  const gone = archived.filter(({ path, left }) => path && !left);
  return lines(
    style.bold(inline(`${dry_run ? "Would merge" : "Merged"} ${merged_branch} into ${branch}${outcome}`)),
    `  ${merge.commit ? style.dim(`${merge.commit.slice(0, 7)} `) : ""}${inline(merge.message ?? "")}`,
    dry_run &&
      merge.merged_result_audited &&
      inline(`  ${branch} has moved, so the merged result would be audited first.`),
    ...losers.map((loser) => inline(`  ${dry_run ? "Would abandon" : "Abandoned"} ${loser.branch}: ${loser.reason}`)),
    gone.length > 0 && inline(`  Archived ${gone.map((fork) => `${fork.name}${keptText(fork)}`).join(", ")}`),
    gone.length > 0 && "To bring one back:  mise run bc:restore <name>",
  );
}

export function renderRollback(rollback: Rollback, style: Style): string {
  const { name, target_audit, audit, before, scores_match, differences, path } = rollback;
  const score = (value: number | null): string => (value === null ? "none" : points(value));
  const scores = `${points(before)} then, ${score(audit?.composite.score ?? null)} now`;
  return lines(
    style.bold(inline(`${name} is ${rollback.already ? "already " : ""}open, at the commit of ${target_audit}`)),
    `  ${inline(path ?? "")}`,
    scores_match === null
      ? "  It has no fresh audit."
      : scores_match
        ? style.green(`  The scores match: ${scores}.`)
        : style.yellow(`  The scores differ: ${scores}.`),
    ...differences.map((row) => inline(`    ${row.judge}: ${score(row.before)} then, ${score(row.after)} now`)),
    scores_match === false && rollback.panel_changed && "    The panel is not the one that judged it then.",
    "",
    inline(`To make these the files again:  mise run bc:merge ${quote(name)}`),
    rollback.deletes.length > 0 && inline(`That deletes what was added since: ${some(rollback.deletes, 10)}`),
  );
}
