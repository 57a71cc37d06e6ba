// A node of `timeline.json`.
import * as z from "zod/mini";
import { origin, score, scores, text, texts } from "./fields.ts";

export const nodeSchema = z.object({
  id: text,
  /** `audit`, `fork`, `merge` or `rollback`; adopted entries keep types of their own. */
  type: text,
  /** For a fork, its source. For a merge, its target. */
  branch: text,
  timestamp: z.iso.datetime(),
  /** For a merge, the winner's audit. It is one node even where there are `parents`, since BoardClaude reads no more. */
  parent: z.nullable(text),
  origin: z.optional(origin),
  commit: z.optional(z.nullable(text)),
  scores: z.optional(scores),
  composite: z.optional(z.nullable(score)),
  label: z.optional(text),
  panel: z.optional(text),
  gates_passed: z.optional(z.boolean()),
  status: z.optional(text),
  abandon_reason: z.optional(z.nullable(text)),
  name: z.optional(text),
  group: z.optional(z.nullable(text)),
  hypothesis: z.optional(text),
  children: z.optional(texts),
  /** For a fork that `combine` or `trim` made: the last node of each fork that it was made from, and their branches. */
  made_by: z.optional(text),
  parents: z.optional(texts),
  parent_branches: z.optional(texts),
  to_branch: z.optional(text),
  worktree_path: z.optional(z.nullable(text)),
  merged_branch: z.optional(text),
  score_delta: z.optional(text),
  forced: z.optional(z.boolean()),
  how: z.optional(text),
  landed_audit: z.optional(z.nullable(text)),
  target_audit: z.optional(text),
  reason: z.optional(text),
});

export type TimelineNode = z.infer<typeof nodeSchema>;
