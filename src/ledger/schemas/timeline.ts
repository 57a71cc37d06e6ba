// A node of `timeline.json`.
import * as z from "zod";
import { origin, score, scores, text, texts } from "./fields.ts";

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

export type TimelineNode = z.infer<typeof nodeSchema>;
