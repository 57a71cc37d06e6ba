// `state.json`.
import * as z from "zod/mini";
import { forkStatus, score, text } from "./fields.ts";

export const currentAudit = z.object({
  id: z.nullable(text),
  started_at: z.nullable(text),
  panel: z.nullable(text),
  branch: z.nullable(text),
  commit: z.nullable(text),
  state: z.enum(["IDLE", "INGEST", "PANEL_AUDIT", "SYNTHESIZE", "REPORT", "COMPLETE"]),
});

const branchState = z.object({
  name: text,
  forked_from: text,
  forked_at: z.nullable(text),
  status: forkStatus,
  hypothesis: text,
  group: z.nullable(text),
  latest_audit: z.nullable(text),
  worktree_path: z.nullable(text),
  abandon_reason: z.nullable(text),
});

export const stateSchema = z.object({
  project: text,
  panel: text,
  branch: text,
  /** The count and the history cover branches that are not forks, and each merge that landed on one. */
  audit_count: z.number(),
  /** The last of those for the branch that is checked out. */
  latest_audit: z.nullable(text),
  latest_score: z.nullable(score),
  score_history: z.array(z.union([score, z.looseObject({})])),
  worktrees: z.array(z.union([text, z.looseObject({})])),
  /** `active` while a fork is active or an audit runs. */
  status: z.enum(["active", "idle"]),
  current_audit: currentAudit,
  branches: z.record(text, branchState),
  /** Only in a fork's own file, whose scores are that fork's. */
  forked_from: z.optional(
    z.object({ branch: text, audit_id: z.nullable(text), commit: text, score: z.nullable(score) }),
  ),
});

export type CurrentAudit = z.infer<typeof currentAudit>;
export type BranchState = z.infer<typeof branchState>;
export type State = z.infer<typeof stateSchema>;
