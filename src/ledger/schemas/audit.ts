// `audits/<id>.json`.
import * as z from "zod";
import { goal, origin, score, scores, text, texts } from "./fields.ts";

const verdict = z.enum(["STRONG_PASS", "PASS", "MARGINAL", "FAIL"]);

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

export const hold = z.object({ kind: z.enum(["tests", "measurement", "regression", "held-out"]), message: text });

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

export const diffSize = z.object({ files: z.number(), insertions: z.number(), deletions: z.number() });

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

export type AgentResult = z.infer<typeof agent>;
export type AuditFile = z.infer<typeof auditFileSchema>;
export type Measurement = z.infer<typeof measurement>;
export type Hold = z.infer<typeof hold>;
