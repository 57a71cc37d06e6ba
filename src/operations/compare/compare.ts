import { join } from "node:path";
import { toJson, writeAtomic } from "../../base/disk/files.ts";
import { newId } from "../../base/ids.ts";
import { quote, round } from "../../base/text/words.ts";
import type { Project, Records } from "../../engine/project.ts";
import { auditsFolder } from "../../ledger/publish/audits-folder.ts";
import type { Column, Comparison } from "../../ledger/schemas/comparison.ts";
import { answerFor } from "../../verdict/answer/index.ts";
import { type Audited, agentIn } from "../../verdict/audited.ts";
import { type Decision, decide } from "../../verdict/decide.ts";
import { adviceFor, keyDifference, reasonFor } from "../../verdict/explain.ts";
import { changesOf } from "../../verdict/findings/judged.ts";
import { omissionsOf } from "../../verdict/unchecked.ts";
import type { Ranked, SoFar } from "../audit/index.ts";
import { type Compared, type CompareOptions, type Gathered, gather, gatherRanked } from "./gather.ts";
import { risksOf } from "./risks.ts";
import { rowsOf } from "./rows.ts";

function columnOf({ gaps, winner, holds }: Decision, one: Compared): Column {
  const { name, audit, fork, diff, uncommitted } = one;
  const { baseline } = gaps;
  const held = [...new Set(holds.filter(({ of, allowed }) => of === one && !allowed).map(({ kind }) => kind))];
  const reason = held.length > 0 ? `Had a hold (${held.join(", ")})` : reasonFor(gaps, one, winner);
  return {
    name,
    audit_id: audit.audit_id,
    origin: audit.origin,
    composite: audit.composite.score,
    agent_scores: Object.fromEntries(audit.agents.map(({ agent, composite }) => [agent, composite])),
    failed_gates: gaps.failedGates(one),
    hypothesis: fork?.made.hypothesis ?? null,
    diff,
    uncommitted,
    reason: one === winner || one === baseline ? null : reason,
    finding: baseline && one !== baseline ? gaps.finding(one, baseline) : null,
    unchecked: baseline && one !== baseline ? omissionsOf(one, baseline, changesOf(gaps, one, baseline)) : [],
  };
}

function deltasOf([first, second]: (Compared | undefined)[]): Comparison["deltas"] {
  const pairs = (first?.audit.agents ?? []).flatMap(({ agent, composite }) => {
    const other = second && agentIn(second.audit, agent);
    return other ? [[agent, round(composite - other.composite)]] : [];
  });
  return Object.fromEntries(pairs);
}

async function save({ ledger, repository, root }: Records, comparison: Comparison, columns: Compared[]): Promise<void> {
  const { comparison_id: id, timestamp: at, winner } = comparison;
  if (!repository) return writeAtomic(join(auditsFolder(root), `${id}.json`), toJson(comparison));
  ledger.documents.put(`${id}.json`, toJson(comparison));
  const entries = columns.map(({ name, fork, record }) => ({ name, fork: fork?.id ?? null, audit: record.id }));
  await ledger.record({ type: "comparison", id, at, entries, winner });
}

type Asked = Omit<Ranked, "sides">;

/** All of a comparison that needs no more than the audits. */
export function describe(decision: Decision, candidates: Compared[], asked: Asked, now: Date): Comparison {
  const { gaps, winner, recommendation, tied, holds } = decision;
  const baseline = gaps.baseline as Compared | undefined;
  const columns = asked.inOrder ? candidates : (decision.ranked as Compared[]);
  const difference = keyDifference(decision);
  return {
    comparison_id: newId("compare", now),
    timestamp: now.toISOString(),
    panel: columns[0]?.audit.panel ?? "",
    variant: asked.variant,
    group: asked.group ?? null,
    branches: columns.map((one) => columnOf(decision, one)),
    baseline: baseline ? columnOf(decision, baseline) : null,
    deltas: deltasOf([...columns, baseline]),
    winner: winner?.name ?? null,
    key_differentiator: difference?.judge ?? null,
    key_difference: difference?.text ?? null,
    recommendation,
    advice: adviceFor(decision, {
      rank: asked.command,
      ship: asked.shipCommand,
      forks: columns.filter(({ fork }) => fork),
    }),
    answer: asked.isQuestion && columns[0] ? answerFor(gaps, columns[0], asked.command, asked.likely) : undefined,
    risks: asked.panelChange ? [asked.panelChange] : [],
    panel_change: asked.panelChange,
    holds: holds.map(({ of, ...hold }) => ({ ...hold, branch: of.name })),
    failed: asked.failed,
    tied: tied.map(({ name }) => name),
    judges: rowsOf(gaps, columns),
  };
}

async function conclude(records: Records, gathered: Gathered, asked: Asked): Promise<Comparison> {
  const decision = decide(gathered.candidates, gathered.baseline, asked);
  const columns = asked.inOrder ? gathered.candidates : (decision.ranked as Compared[]);
  const described = describe(decision, gathered.candidates, asked, records.now());
  const comparison = { ...described, risks: [...described.risks, ...(await risksOf(records, gathered, decision))] };
  await save(records, comparison, columns).catch((error) => {
    // Outside git the folder may be someone's read-only copy, and the answer still stands.
    if (records.repository) throw error;
    records.report.warn(`The comparison could not be saved: ${error}`);
  });
  return comparison;
}

/** Compares current audits, and saves the comparison. It runs no judge. */
export async function compare(records: Records, options: CompareOptions): Promise<Comparison> {
  const { names, group, panel } = options;
  const gathered = await gather(records, options);
  const refs = gathered.candidates.map(({ name, files, audit }) =>
    files ? name : (audit.commit?.slice(0, 12) ?? audit.branch),
  );
  const words = [
    ...(names.length > 0 ? refs : []),
    ...(group ? ["--group", group] : []),
    ...(panel ? ["--panel", panel] : []),
  ];
  const commandFor = (task: string): string => [`mise run bc:${task}`, ...words.map(quote)].join(" ");
  return conclude(records, gathered, {
    group,
    command: commandFor("rank"),
    shipCommand: names.length > 0 ? undefined : commandFor("ship"),
    failed: [],
    variant: gathered.candidates[0]?.record.run?.variant,
    inOrder: names.length > 0,
  });
}

/** The second half of `bc:rank`. */
export function compareRanked(project: Project, ranked: Ranked): Promise<Comparison> {
  return conclude(project, gatherRanked(project, ranked), ranked);
}

/** What a ranking has found so far. It names no winner, since gates may yet fail. */
export function compareSoFar({ candidates, baseline, isQuestion }: SoFar, now: Date): Comparison {
  const asCompared = (one: Audited) => ({ ...one, diff: null, uncommitted: false }) as Compared;
  const columns = candidates.map(asCompared);
  const asked = {
    failed: [],
    group: undefined,
    variant: undefined,
    inOrder: true,
    command: "mise run bc:rank",
    isQuestion,
  };
  const found = describe(decide(columns, baseline && asCompared(baseline)), columns, asked, now);
  const open = { word: "unknown", detail: "the ranking has not ended" } as const;
  const { word = "", detail } = found.answer?.faster ?? {};
  const faster = /^(yes|no|mixed)$/.test(word) ? { ...open, detail: `${open.detail}. So far: ${detail}` } : open;
  const answer = found.answer && { faster, works: open };
  return { ...found, partial: true, winner: null, recommendation: "continue", advice: "", holds: [], tied: [], answer };
}
