// `audits/compare-<timestamp>.json`.
import * as z from "zod/mini";
import { diffSize, hold, variant } from "./audit.ts";
import { goal, origin, score, scores, text, texts, usage } from "./fields.ts";

const finding = z.enum(["better", "worse", "same", "unsettled"]);

/** Something that a candidate was not put through. */
const omission = z.object({
  about: z.enum(["tests", "benchmarks"]),
  message: text,
  /** It is a hold of the kind `unchecked`. */
  holds: z.boolean(),
  /** What `--check` does: it exits 4, it exits 1 since it cannot tell, or it only names this. */
  check: z.enum(["fails", "cannot", "passes"]),
});

const column = z.object({
  name: text,
  audit_id: text,
  origin,
  composite: score,
  agent_scores: scores,
  failed_gates: texts,
  hypothesis: z.nullable(text),
  diff: z.nullable(diffSize),
  uncommitted: z.boolean(),
  /** Why it did not win; null for the winner and the baseline. */
  reason: z.nullable(text),
  /** Against the baseline; null without one. */
  finding: z.optional(z.nullable(z.enum([...finding.options, "mixed"]))),
  unchecked: z.optional(z.array(omission)),
});

const gap = z.enum(["noise", "clear", "decisive"]);

const cell = z.object({
  score,
  /** The raw result, such as `12.3 ±0.4 ms`. */
  raw: text,
  change: z.nullable(z.number()),
  gap: z.nullable(gap),
  /** Against the baseline, such as `1.8× faster`. */
  ratio: z.nullable(text),
  usage: z.optional(usage),
});

const change = z.object({
  /** Null where this candidate lacks the measurement. */
  value: z.nullable(z.number()),
  /** Candidate ÷ baseline − 1, and its 95% interval. */
  change: z.nullable(z.number()),
  interval: z.nullable(z.tuple([z.number(), z.number()])),
  finding,
  rounds: z.number(),
  /** How the rounds behind the change were run. */
  pairing: z.optional(z.enum(["turns", "together"])),
  /** With `together`: the least and the greatest value of the runs alone, for the baseline and for this candidate. */
  ranges: z.optional(z.array(z.tuple([z.number(), z.number()]))),
});

const measurementRow = z.object({
  name: text,
  unit: z.nullable(text),
  goal,
  /** Nothing says which direction is better. */
  guessed: z.optional(z.boolean()),
  /** Only the change has this benchmark, and the baseline ran it on loan. */
  new: z.optional(z.boolean()),
  baseline: z.nullable(z.number()),
  cells: z.array(change),
});

/** `word` is the answer, and `detail` what it rests on. */
const line = z.object({ word: z.enum(["yes", "no", "mixed", "unsettled", "unknown", "not checked"]), detail: text });

// The optional fields are those that the comparisons of earlier releases lack.
export const comparisonSchema = z.object({
  comparison_id: text,
  timestamp: z.iso.datetime(),
  panel: text,
  group: z.nullable(text),
  branches: z.array(column),
  baseline: z.nullable(column),
  deltas: z.record(text, z.number()),
  winner: z.nullable(text),
  /** The judge with the largest weighted gap, and that gap in words. */
  key_differentiator: z.nullable(text),
  key_difference: z.nullable(text),
  recommendation: z.enum(["merge", "hybrid", "continue"]),
  advice: text,
  /** Where one ref was asked about. */
  answer: z.optional(z.object({ faster: line, works: line })),
  /** The ranking had not ended. Such a comparison is never stored. */
  partial: z.optional(z.boolean()),
  risks: texts,
  /** What a request changes of the panel that checks it. It is among the risks too. */
  panel_change: z.optional(text),
  /** The winner's, and those of candidates that a hold kept from winning. */
  holds: z.optional(z.array(z.extend(hold, { branch: text, allowed: z.boolean() }))),
  /** What `--bench`, `--only` and `--bench-from` gave. */
  variant: z.optional(variant),
  /** Candidates that could not be judged at all. */
  failed: z.optional(z.array(z.object({ name: text, reason: text }))),
  /** Leaders that nothing tells apart and that all beat the baseline. */
  tied: texts,
  /** One row for each judge. `cells` follow `branches`; `gap` is the row winner's lead. */
  judges: z.array(
    z.object({
      name: text,
      format: z.optional(text),
      weight: z.number(),
      required: z.boolean(),
      winner: z.nullable(text),
      gap,
      baseline: z.nullable(cell),
      cells: z.array(z.nullable(cell)),
      measurements: z.optional(z.array(measurementRow)),
      /** The geometric mean of several measurements, for each of `branches`. Its change is a cost: down is better. */
      mean: z.optional(z.array(change)),
      max_regression: z.optional(z.number()),
    }),
  ),
});

export type Comparison = z.infer<typeof comparisonSchema>;
export type Column = z.infer<typeof column>;
export type Omission = z.infer<typeof omission>;
export type Answer = z.infer<typeof line>;
export type Cell = z.infer<typeof cell>;
export type MeasurementRow = z.infer<typeof measurementRow>;
export type ChangeCell = z.infer<typeof change>;
export type Gap = z.infer<typeof gap>;
