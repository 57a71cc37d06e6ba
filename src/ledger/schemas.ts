import * as z from "zod";

// The published files. Other modules take their types from here, and tests hold real output to the schemas.

const text = z.string();
const texts = z.array(text);
const score = z.number().min(0).max(100);
const scores = z.record(text, score);
const verdict = z.enum(["STRONG_PASS", "PASS", "MARGINAL", "FAIL"]);
const forkStatus = z.enum(["active", "merged", "abandoned"]);
const origin = z.enum(["measured", "adopted", "imported"]);

const goal = z.enum(["lower", "higher"]);

const raw = z.object({
  /** What the judge found, in a few words. */
  summary: text,
  /** A measurement's median. */
  value: z.number().optional(),
  /** The median distance of the samples from their median. */
  spread: z.number().optional(),
  unit: text.optional(),
  goal: goal.optional(),
  reference: z.number().optional(),
  tests: z
    .object({
      passed: z.number(),
      failed: z.number(),
      skipped: z.number(),
      failed_names: texts,
      /** Set where the report names every test. */
      passed_names: texts.optional(),
      skipped_names: texts.optional(),
    })
    .optional(),
});

const measurement = z.object({
  name: text,
  unit: text.nullable(),
  goal,
  /** The median of the samples. */
  value: z.number(),
  samples: z.array(z.number()),
  /** Each sample's `BC_SEED`. Two samples with one seed are from one round. */
  seeds: z.array(z.number()),
  /** The value of the first run in a new checkout. */
  first: z.number().optional(),
  /** How often one run printed it, if more than once. */
  printed: z.number().optional(),
});

/** What the panel said of a judge, so that its results can be compared without the panel. */
const rules = z.object({
  samples: z.number().optional(),
  noise: z.number().optional(),
  min_gain: z.number().optional(),
  max_regression: z.number().optional(),
  /** It has `worst` and `best`. */
  bounded: z.boolean().optional(),
  no_new_failures: z.boolean().optional(),
});

const hold = z.object({ kind: z.enum(["tests", "measurement", "regression", "held-out"]), message: text });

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
  rules: rules.optional(),
  measurements: z.array(measurement).optional(),
  /** What its rounds have taken, what they may take, and after how many an unsettled change is given up. */
  sampling: z
    .object({ spent_ms: z.number(), budget_ms: z.number(), patience: z.number(), spent_out: z.boolean().optional() })
    .optional(),
  harness: text.optional(),
  /** It was not run, since a gate had failed. */
  skipped: z.boolean().optional(),
  /** Tests that failed once and otherwise passed; for a judge that names none, its own name. They count as passed. */
  flaky: texts.optional(),
  /** Those that failed more often, and also passed. They count as failed, but are no gain for another candidate. */
  unsteady: texts.optional(),
  notes: texts.optional(),
});

export const variant = z.object({ bench: text.optional(), only: text.optional(), bench_from: text.optional() });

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
  /** The gates' results with its own changes to pinned files, where it has any. */
  as_landed: z.array(agent).optional(),
  /** The tests, benchmarks and their set-up that it changed, and that are not pinned. */
  yardstick_changed: texts.optional(),
  /** The panel has held-out judges, whose results are never stored. */
  has_held_out: z.boolean().optional(),
  /** What was found when it was confirmed as the leader, against the baseline with the files `against`. */
  confirmed: z.object({ against: text, holds: z.array(hold) }).optional(),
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
  /** For a fork that `combine` or `trim` made: the last node of each fork that it was made from, and their branches. */
  made_by: text.optional(),
  parents: texts.optional(),
  parent_branches: texts.optional(),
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

const finding = z.enum(["better", "worse", "same", "unsettled"]);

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
  /** Against the baseline; null without one. */
  finding: z
    .enum([...finding.options, "mixed"])
    .nullable()
    .optional(),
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

const change = z.object({
  /** Null where this candidate lacks the measurement. */
  value: z.number().nullable(),
  /** Candidate ÷ baseline − 1, and its 95% interval. */
  change: z.number().nullable(),
  interval: z.tuple([z.number(), z.number()]).nullable(),
  finding,
  rounds: z.number(),
});

const measurementRow = z.object({
  name: text,
  unit: text.nullable(),
  goal,
  baseline: z.number().nullable(),
  cells: z.array(change),
});

// The optional fields are those that the comparisons of earlier releases lack.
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
  /** The winner's, and those of candidates that a hold kept from winning. */
  holds: z.array(hold.extend({ branch: text, allowed: z.boolean() })).optional(),
  /** What `--bench`, `--only` and `--bench-from` gave. */
  variant: variant.optional(),
  /** Candidates that could not be judged at all. */
  failed: z.array(z.object({ name: text, reason: text })).optional(),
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
      measurements: z.array(measurementRow).optional(),
      /** The geometric mean of several measurements, for each of `branches`. Its change is a cost: down is better. */
      mean: z.array(change).optional(),
      max_regression: z.number().optional(),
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
export type Measurement = z.infer<typeof measurement>;
export type MeasurementRow = z.infer<typeof measurementRow>;
export type ChangeCell = z.infer<typeof change>;
export type Finding = z.infer<typeof finding>;
export type Hold = z.infer<typeof hold>;
export type Gap = z.infer<typeof gap>;
