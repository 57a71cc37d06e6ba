import { join } from "node:path";
import { toJson, writeAtomic } from "../../base/files.ts";
import { newId } from "../../base/ids.ts";
import { round } from "../../base/words.ts";
import { isFork } from "../../engine/candidates.ts";
import { baseOf } from "../../engine/find.ts";
import { isProject, type Records } from "../../engine/project.ts";
import { changedFiles, type DiffSize, sizeOfChanges } from "../../git/diff.ts";
import { auditsFolder } from "../../ledger/publish/audits-folder.ts";
import type { Cell, Column, Comparison } from "../../ledger/schemas.ts";
import { type Decision, decide, reasonFor } from "../../verdict/decide.ts";
import { agentOf, ratioOf } from "../../verdict/gaps.ts";
import { type CompareOptions, type Entry, gatherField } from "./gather.ts";
import { risksOf } from "./risks.ts";

async function diffOf(records: Records, { candidate, audit }: Entry): Promise<DiffSize | null> {
  if (!isProject(records) || !candidate || !isFork(candidate)) return null;
  const base = await baseOf(records, candidate.fork, candidate.head);
  return (audit.base === base && audit.diff) || sizeOfChanges(await changedFiles(records.git, base, candidate.tree));
}

function columnOf({ name, audit, fork, candidate }: Entry, diff: DiffSize | null, reason: string | null): Column {
  return {
    name,
    audit_id: audit.audit_id,
    origin: audit.origin,
    composite: audit.composite.score,
    agent_scores: Object.fromEntries(audit.agents.map(({ agent, composite }) => [agent, composite])),
    failed_gates: audit.failed_gates,
    hypothesis: fork?.made.hypothesis ?? null,
    diff,
    uncommitted: (candidate?.changes.length ?? 0) > 0,
    reason,
  };
}

function rowsOf({ gaps }: Decision, entries: Entry[], baseline: Entry | undefined): Comparison["judges"] {
  return gaps.judges.map(({ agent: name, weight, required = false }) => {
    const cellOf = (entry: Entry): Cell | null => {
      const agent = agentOf(entry, name);
      const before = baseline && entry !== baseline ? agentOf(baseline, name) : undefined;
      const lead = baseline && before ? gaps.lead(entry, baseline, name) : undefined;
      if (!agent) return null;
      return {
        score: agent.composite,
        raw: agent.raw?.summary ?? "",
        change: lead?.points ?? null,
        gap: lead?.gap ?? null,
        ratio: ratioOf(agent, before),
      };
    };
    const scoreOf = (entry: Entry): number => agentOf(entry, name)?.composite ?? -1;
    const rivals = entries.length > 1 || !baseline ? entries : [...entries, baseline];
    const [first, second] = rivals.toSorted((a, b) => scoreOf(b) - scoreOf(a) || gaps.lead(b, a, name).side);
    const lead = first && second ? gaps.lead(first, second, name) : undefined;
    const winner = lead?.side === 1 ? (first?.name ?? null) : null;
    return {
      name,
      weight,
      required,
      winner,
      gap: lead?.gap ?? "noise",
      baseline: baseline ? cellOf(baseline) : null,
      cells: entries.map(cellOf),
    };
  });
}

function deltasOf([first, second]: (Entry | undefined)[]): Comparison["deltas"] {
  const pairs = (first?.audit.agents ?? []).flatMap(({ agent, composite }) => {
    const other = second && agentOf(second, agent);
    return other ? [[agent, round(composite - other.composite)]] : [];
  });
  return Object.fromEntries(pairs);
}

async function save({ ledger, repository, root }: Records, comparison: Comparison, entries: Entry[]): Promise<void> {
  const { comparison_id: id, timestamp: at, winner } = comparison;
  if (!repository) return writeAtomic(join(auditsFolder(root), `${id}.json`), toJson(comparison));
  ledger.documents.put(`${id}.json`, toJson(comparison));
  const columns = entries.map(({ name, fork, record }) => ({ name, fork: fork?.id ?? null, audit: record.id }));
  await ledger.record({ type: "comparison", id, at, entries: columns, winner });
}

/** Compares current audits, and saves the comparison. */
export async function compare(records: Records, options: CompareOptions): Promise<Comparison> {
  const field = await gatherField(records, options);
  const { baseline } = field;
  const decision = decide(field.entries, baseline);
  const { gaps, winner, recommendation, advice, difference, tied } = decision;
  const entries = options.names.length > 0 ? field.entries : (decision.ranked as Entry[]);
  const diffs = await Promise.all(entries.map((entry) => diffOf(records, entry)));
  const now = records.now();
  const comparison: Comparison = {
    comparison_id: newId("compare", now),
    timestamp: now.toISOString(),
    panel: entries[0]?.audit.panel ?? "",
    group: options.group ?? null,
    branches: entries.map((entry, n) =>
      columnOf(entry, diffs[n] ?? null, entry === winner ? null : reasonFor(gaps, entry, winner)),
    ),
    baseline: baseline ? columnOf(baseline, null, null) : null,
    deltas: deltasOf([...entries, baseline]),
    winner: winner?.name ?? null,
    key_differentiator: difference?.judge ?? null,
    key_difference: difference?.text ?? null,
    recommendation,
    advice,
    risks: await risksOf(records, field, winner as Entry | undefined),
    tied: tied.map(({ name }) => name),
    judges: rowsOf(decision, entries, baseline),
  };
  await save(records, comparison, entries).catch((error) => {
    // Outside git the folder may be someone's read-only copy, and the answer still stands.
    if (records.repository) throw error;
    records.report.warn(`The comparison could not be saved: ${error}`);
  });
  return comparison;
}
