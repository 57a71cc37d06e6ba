import * as z from "zod";
import { variant } from "../schemas/audit.ts";

const text = z.string();
const fields = z.record(text, z.unknown());
const objectId = text.regex(/^[0-9a-f]{40,64}$/);
const fileName = text.regex(/^[^/\0.][^/\0]*$/);
const branch = text.regex(/^[^-\s][^\s]*$/);
const scores = z.record(text, z.number());

const event = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.object({
    v: z.literal(1),
    id: fileName,
    /** A logical clock. Events are folded by `seq`, then `id`, so every machine folds them alike. */
    seq: z.number(),
    at: z.iso.datetime(),
    /** Set on the copy of an event that came from another clone. */
    received: z.literal(true).optional(),
    type: z.literal(type),
    ...shape,
  });

const fork = event("fork", {
  name: fileName,
  branch,
  source: branch,
  base: objectId,
  hypothesis: text,
  group: text.nullable(),
  path: text.nullable(),
  port: z.number(),
  parent: text.nullable(),
  source_audit: text.nullable(),
  source_score: z.number().nullable(),
  /** Its code came from a remote, so none of it runs unasked. */
  remote: z.boolean().optional(),
  /** BoardClaude made it, and the timeline tells of it in BoardClaude's own entry. */
  adopted: z.boolean().optional(),
  /** The workspace package that its install is limited to. */
  workspace: text.optional(),
  /** Files put in it that only `info/exclude` can hide. */
  hidden: z.array(text).optional(),
  rollback: z.object({ id: fileName, audit: text, reason: text, onto: objectId, pins: objectId.nullable() }).optional(),
  /** The forks whose work it was made from: for each, its last node and its files at that time. */
  made_by: z.enum(["combine", "trim"]).optional(),
  parents: z.array(z.object({ fork: text, node: text, tree: objectId })).optional(),
  race: z.object({ round: z.number(), attempt: z.number(), plan: text }).optional(),
});

const audit = event("audit", {
  branch,
  fork: text.nullable(),
  parent: text.nullable(),
  label: text,
  started_at: z.iso.datetime(),
  commit: objectId,
  /** The commit holds uncommitted work, and stays in this clone. */
  snapshot: z.boolean(),
  tree: objectId,
  panel: text,
  /** Digests of the panel, and of the pinned files, that it was judged by. */
  exam: text,
  pins: text,
  variant: variant.optional(),
  scores,
  composite: z.number(),
  passed: z.boolean(),
  /** It scored a commit that its branch had already moved on from. */
  past: z.boolean().optional(),
  /** The measurements that later ones are scored against, where this audit was the first. */
  references: scores.optional(),
});

const comparison = event("comparison", {
  entries: z.array(z.object({ name: text, fork: text.nullable(), audit: text })),
  winner: text.nullable(),
});

const merge = event("merge", {
  fork: text,
  branch,
  commit: objectId,
  parent: text.nullable(),
  /** The audit of what landed. */
  audit: text.nullable(),
  comparison: text.nullable(),
  score_delta: text,
  how: z.enum(["merge", "squash", "by-hand"]),
  forced: z.boolean(),
  losers: z.array(z.object({ fork: text, reason: text })),
});

/** One run of an attempt's command, and what its agent reported. Each is left out where unknown. */
const run = {
  fork: text,
  /** As `preset[:model]`. */
  agent: text.optional(),
  seconds: z.number().optional(),
  cost_usd: z.number().optional(),
  tokens: z.number().optional(),
  message: text.optional(),
};

/** A later one for the same fork replaces it. */
const attempt = event("attempt", {
  ...run,
  failure: text.nullable(),
  denied: z.array(text).optional(),
  /** Its files as they were when its command ended: a snapshot if there was a `refusal` to commit them. */
  commit: objectId.optional(),
  refusal: text.optional(),
  tree: objectId.optional(),
  diff: z.object({ files: z.number(), insertions: z.number(), deletions: z.number() }).optional(),
  /** `baseline`, or the name of an earlier attempt with the same tree. */
  same_as: text.optional(),
});

/** A merge was taken back. */
const undo = event("undo", {
  merge: text,
  fork: text,
  branch,
  parent: text.nullable(),
  /** The first commit of the branch that is without the fork's work. */
  commit: objectId,
  /** Where that work starts. */
  base: objectId,
  /** The audit that is the branch's latest again. */
  audit: text.nullable(),
});

/** `folder` is set where the files had to stay on another disk than the store. */
const archive = z.object({ id: text, folder: text.nullable(), path: text, head: objectId, branch: text.nullable() });

const foreignAudit = z.object({
  id: text,
  origin: z.enum(["adopted", "imported"]),
  branch: text,
  fork: text.nullable(),
  commit: objectId.nullable(),
  tree: objectId.nullable(),
  panel: text,
  timestamp: text,
  label: text,
  scores,
  composite: z.number(),
});

export const eventSchema = z.discriminatedUnion("type", [
  fork,
  audit,
  comparison,
  merge,
  undo,
  /** An `automatic` one is a part or a side effect of another task, so `bc:undo` does not stop at it. */
  event("abandon", { fork: text, reason: text, automatic: z.boolean().optional() }),
  /** The forks whose worktrees `bc:clean` archived, and those whose branches it deleted. */
  event("clean", { archived: z.array(text), deleted: z.array(text) }),
  event("restore", { fork: text }),
  event("rename", { from: branch, to: branch }),
  event("place", { fork: text, path: text.nullable(), archive: archive.nullable().optional() }),
  attempt,
  event("attempt-paused", run),
  event("adopt-entry", { key: text, entry: z.unknown(), counts: z.boolean() }),
  event("adopt-timeline", { list: z.enum(["nodes", "events"]), fields }),
  event("adopt-state", { fields }),
  event("adopt-file", {
    file: fileName,
    document: fileName,
    digest: text,
    audit: foreignAudit.optional(),
    counts: z.boolean(),
  }),
]);

export type Event = z.infer<typeof eventSchema>;
export type EventOf<Type extends Event["type"]> = Extract<Event, { type: Type }>;
export type Archive = z.infer<typeof archive>;
export type ForeignAudit = z.infer<typeof foreignAudit>;

type Unstamped<E> = E extends Event ? Omit<E, "v" | "seq" | "at" | "id"> & { id?: string; at?: string } : never;

/** An event before the journal stamps it. One whose id is already recorded is dropped, so retrying is safe. */
export type Draft = Unstamped<Event>;
export type DraftOf<Type extends Event["type"]> = Extract<Draft, { type: Type }> & { id: string };
