// `state.json`.
import * as z from "zod";
import { forkStatus, score, text } from "./fields.ts";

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

export type CurrentAudit = z.infer<typeof currentAudit>;
export type BranchState = z.infer<typeof branchState>;
export type State = z.infer<typeof stateSchema>;
