// `audits/compare-<timestamp>.json`.
import * as z from "zod";
import { diffSize, hold, variant } from "./audit.ts";
import { goal, origin, score, scores, text, texts } from "./fields.ts";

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

export type Comparison = z.infer<typeof comparisonSchema>;
export type Column = z.infer<typeof column>;
export type Cell = z.infer<typeof cell>;
export type MeasurementRow = z.infer<typeof measurementRow>;
export type ChangeCell = z.infer<typeof change>;
export type Finding = z.infer<typeof finding>;
export type Gap = z.infer<typeof gap>;
