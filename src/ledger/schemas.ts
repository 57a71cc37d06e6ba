import * as z from "zod";

// The published files. Other modules take their types from here, and tests hold real output to the schemas.

const text = z.string();
const texts = z.array(text);
const score = z.number().min(0).max(100);
const scores = z.record(text, score);
const verdict = z.enum(["STRONG_PASS", "PASS", "MARGINAL", "FAIL"]);
const forkStatus = z.enum(["active", "merged", "abandoned"]);
const origin = z.enum(["measured", "adopted", "imported"]);

const raw = z.object({
  /** What the judge found, in a few words. */
  summary: text,
  /** A measurement's median. */
  value: z.number().optional(),
  /** The median distance of the samples from their median. */
  spread: z.number().optional(),
  unit: text.optional(),
  goal: z.enum(["lower", "higher"]).optional(),
  reference: z.number().optional(),
  tests: z.object({ passed: z.number(), failed: z.number(), skipped: z.number(), failed_names: texts }).optional(),
});

const agent = z.object({
  agent: text,
  scores,
  composite: score,
  strengths: texts,
  weaknesses: texts,
  critical_issues: texts,
  verdict,
  weight: z.number(),
  format: text.optional(),
  required: z.boolean().optional(),
  passed: z.boolean().optional(),
  noise: z.number().optional(),
  raw: raw.optional(),
  samples: z.array(z.number()).optional(),
  log: text.optional(),
});

const diffSize = z.object({ files: z.number(), insertions: z.number(), deletions: z.number() });

export const auditFileSchema = z.object({
  audit_id: text,
  origin,
  panel: text,
  branch: text,
  commit: text.nullable(),
  timestamp: z.iso.datetime(),
  label: text,
  agents: z.array(agent),
  /** `exact` is the score before rounding, which keeps close candidates in order. */
  composite: z.object({ score, exact: z.number().optional(), grade: text, verdict, radar: scores }),
  failed_gates: texts,
  passing_threshold: z.number().optional(),
  tree: text.optional(),
  snapshot: z.boolean().optional(),
  /** What it changed, since the commit `base`. */
  base: text.nullable().optional(),
  diff: diffSize.optional(),
  pinned_from: text.nullable().optional(),
  pinned_changed: texts.optional(),
  /** Audits of one batch were sampled in rotation. */
  batch: text.optional(),
  machine: text.optional(),
});

export const nodeSchema = z.object({
  id: text,
  /** `audit`, `fork`, `merge` or `rollback`; adopted entries keep types of their own. */
  type: text,
  branch: text,
  timestamp: z.iso.datetime(),
  parent: text.nullable(),
  origin: origin.optional(),
  commit: text.nullable().optional(),
  scores: scores.optional(),
  composite: score.nullable().optional(),
  label: text.optional(),
  panel: text.optional(),
  gates_passed: z.boolean().optional(),
  status: text.optional(),
  abandon_reason: text.nullable().optional(),
  name: text.optional(),
  group: text.nullable().optional(),
  hypothesis: text.optional(),
  children: texts.optional(),
  to_branch: text.optional(),
  worktree_path: text.nullable().optional(),
  merged_branch: text.optional(),
  score_delta: text.optional(),
  forced: z.boolean().optional(),
  how: text.optional(),
  landed_audit: text.nullable().optional(),
  target_audit: text.optional(),
  reason: text.optional(),
});

const currentAudit = z.object({
  id: text.nullable(),
  started_at: text.nullable(),
  panel: text.nullable(),
  branch: text.nullable(),
  commit: text.nullable(),
  state: z.enum(["IDLE", "INGEST", "PANEL_AUDIT", "SYNTHESIZE", "REPORT", "COMPLETE"]),
});

const branchState = z.object({
  name: text,
  forked_from: text,
  forked_at: text.nullable(),
  status: forkStatus,
  hypothesis: text,
  group: text.nullable(),
  latest_audit: text.nullable(),
  worktree_path: text.nullable(),
  abandon_reason: text.nullable(),
});

export const stateSchema = z.object({
  project: text,
  panel: text,
  branch: text,
  audit_count: z.number(),
  latest_audit: text.nullable(),
  latest_score: score.nullable(),
  score_history: z.array(z.union([score, z.looseObject({})])),
  worktrees: z.array(z.union([text, z.looseObject({})])),
  status: z.enum(["active", "idle"]),
  current_audit: currentAudit,
  branches: z.record(text, branchState),
  forked_from: z.object({ branch: text, audit_id: text.nullable(), commit: text, score: score.nullable() }).optional(),
});

const column = z.object({
  name: text,
  audit_id: text,
  origin,
  composite: score,
  agent_scores: scores,
  failed_gates: texts,
  hypothesis: text.nullable(),
  diff: diffSize.nullable(),
  uncommitted: z.boolean(),
  /** Why it did not win; null for the winner and the baseline. */
  reason: text.nullable(),
});

const gap = z.enum(["noise", "clear", "decisive"]);

const cell = z.object({
  score,
  /** The raw result, such as `12.3 ±0.4 ms`. */
  raw: text,
  change: z.number().nullable(),
  gap: gap.nullable(),
  /** Against the baseline, such as `1.8× faster`. */
  ratio: text.nullable(),
});

export const comparisonSchema = z.object({
  comparison_id: text,
  timestamp: z.iso.datetime(),
  panel: text,
  group: text.nullable(),
  branches: z.array(column),
  baseline: column.nullable(),
  deltas: z.record(text, z.number()),
  winner: text.nullable(),
  /** The judge with the largest weighted gap, and that gap in words. */
  key_differentiator: text.nullable(),
  key_difference: text.nullable(),
  recommendation: z.enum(["merge", "hybrid", "continue"]),
  advice: text,
  risks: texts,
  /** Leaders that nothing tells apart and that all beat the baseline. */
  tied: texts,
  /** One row for each judge. `cells` follow `branches`; `gap` is the row winner's lead. */
  judges: z.array(
    z.object({
      name: text,
      weight: z.number(),
      required: z.boolean(),
      winner: text.nullable(),
      gap,
      baseline: cell.nullable(),
      cells: z.array(cell.nullable()),
    }),
  ),
});

export type AgentResult = z.infer<typeof agent>;
export type AuditFile = z.infer<typeof auditFileSchema>;
export type Origin = z.infer<typeof origin>;
export type ForkStatus = z.infer<typeof forkStatus>;
export type TimelineNode = z.infer<typeof nodeSchema>;
export type CurrentAudit = z.infer<typeof currentAudit>;
export type BranchState = z.infer<typeof branchState>;
export type State = z.infer<typeof stateSchema>;
export type Comparison = z.infer<typeof comparisonSchema>;
export type Column = z.infer<typeof column>;
export type Cell = z.infer<typeof cell>;
export type Gap = z.infer<typeof gap>;
