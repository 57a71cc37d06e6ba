import { baselineOf, type Candidate } from "../../engine/candidates.ts";
import { currentAudit } from "../../engine/current-audit.ts";
import type { Panels } from "../../engine/panels.ts";
import type { Project } from "../../engine/project.ts";
import type { Audit, Fork } from "../../ledger/journal/history.ts";
import type { Comparison } from "../../ledger/schemas.ts";
import { differenceOf, reasonFor } from "../../verdict/decide.ts";
import { type Contender, Gaps } from "../../verdict/gaps.ts";

/** What the record says of a merge. */
export interface Story {
  comparison: Comparison | undefined;
  losers: { fork: Fork; reason: string }[];
  /** What set the fork apart. */
  difference: string | undefined;
  /** The score that the change is counted from. */
  previous: number | undefined;
}

/** The fork's last comparison gives the losers and their reasons, also when the user overrules its winner. */
export async function storyOf(
  project: Project,
  panels: Panels,
  candidate: Candidate & { fork: Fork },
  target: string,
  audit: Audit | undefined,
  keepLosers: boolean,
): Promise<Story> {
  const { history, documents } = project.ledger;
  const { fork } = candidate;
  const event = history.comparisons.findLast(({ entries }) => entries.some((entry) => entry.fork === fork.id));
  const comparison = event && documents.comparison(event.id);
  const contender = (name: string, of: Audit): Contender => ({ name, audit: documents.audit(of) });
  const columns = (event?.entries ?? []).flatMap((entry) => {
    const record = history.audits.get(entry.audit);
    return record ? [{ ...contender(entry.name, record), fork: history.forks.get(entry.fork ?? "") }] : [];
  });
  const winner = columns.find((column) => column.fork?.id === fork.id);
  const asCompared = winner?.name === comparison?.winner;
  const gaps = new Gaps(columns);
  const losers = columns.flatMap((column, n) => {
    const { fork: loser } = column;
    const isFirst = columns.findIndex((other) => other.fork === loser) === n;
    if (keepLosers || !isFirst || loser?.status !== "active" || loser.id === fork.id || loser.branch === target)
      return [];
    return [
      { fork: loser, reason: (asCompared && comparison?.branches[n]?.reason) || reasonFor(gaps, column, winner) },
    ];
  });

  if (fork.made.rollback) {
    return {
      comparison,
      losers,
      difference: `roll back to ${fork.made.rollback.audit}`,
      previous: history.latest.get(target)?.composite,
    };
  }
  const baseline = audit && (await currentAudit(panels, await baselineOf(project, candidate), audit.panel));
  const pair = audit && baseline && ([contender(fork.branch, audit), contender(fork.source, baseline)] as const);
  const compared = asCompared && winner?.audit.audit_id === audit?.id ? comparison?.key_difference : undefined;
  const difference = compared ?? (pair && differenceOf(new Gaps([...pair]), ...pair)?.text);
  return { comparison, losers, difference, previous: baseline?.composite ?? fork.made.source_score ?? undefined };
}
