// `audits/<id>.json`.
import * as z from "zod/mini";
import { goal, origin, pairing, score, scores, text, texts, usage } from "./fields.ts";

const verdict = z.enum(["STRONG_PASS", "PASS", "MARGINAL", "FAIL"]);

const raw = z.object({
  /** What the judge found, in a few words. */
  summary: text,
  /** A measurement's median. */
  value: z.optional(z.number()),
  /** The median distance of the samples from their median. */
  spread: z.optional(z.number()),
  unit: z.optional(text),
  goal: z.optional(goal),
  reference: z.optional(z.number()),
  tests: z.optional(
    z.object({
      passed: z.number(),
      failed: z.number(),
      skipped: z.number(),
      failed_names: texts,
      /** Set where the report names every test. */
      passed_names: z.optional(texts),
      skipped_names: z.optional(texts),
    }),
  ),
});

const measurement = z.object({
  name: text,
  /** Its full name, where that is not `name`. */
  id: z.optional(text),
  /** Its full name rests on something that may vary, such as a title above it. */
  loose: z.optional(z.boolean()),
  /** Nothing says which direction is better, so `goal` is a guess. */
  guessed: z.optional(z.boolean()),
  /** On a baseline: only the change has this benchmark, which was lent to the baseline. */
  lent: z.optional(z.boolean()),
  unit: z.nullable(text),
  goal,
  /** The median of the samples. */
  value: z.number(),
  samples: z.array(z.number()),
  /** Each sample's `BC_SEED`. Two samples with one seed are from one round. */
  seeds: z.array(z.number()),
  /** Its values in rounds that the sides ran together. They mean something only beside another side's. */
  shared: z.optional(z.object({ samples: z.array(z.number()), seeds: z.array(z.number()) })),
  /** The seeds of warm-ups that were too dear to leave out. They were not in random order, so they prove nothing. */
  cold: z.optional(z.array(z.number())),
  /** Its benchmark's share of the last run of a suite. */
  run_ms: z.optional(z.number()),
  /** The value of the first run in a new checkout. */
  first: z.optional(z.number()),
  /** How often one run printed it, if more than once. */
  printed: z.optional(z.number()),
});

/** What the panel said of a judge, so that its results can be compared without the panel. */
const rules = z.object({
  samples: z.optional(z.number()),
  noise: z.optional(z.number()),
  min_gain: z.optional(z.number()),
  pairing: z.optional(pairing),
  max_regression: z.optional(z.number()),
  /** It has `worst` and `best`. */
  bounded: z.optional(z.boolean()),
  no_new_failures: z.optional(z.boolean()),
});

/** `idle_ms` is how long no thread ran or waited for a core, and `threads` how many cores it could keep busy. */
const used = z.object({
  seed: z.number(),
  cpu_ms: z.number(),
  idle_ms: z.number(),
  threads: z.number(),
  peak_bytes: z.optional(z.number()),
});

export const hold = z.object({
  kind: z.enum(["tests", "measurement", "regression", "held-out", "unchecked", "files", "behaviour"]),
  message: text,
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
  format: z.optional(text),
  required: z.optional(z.boolean()),
  passed: z.optional(z.boolean()),
  noise: z.optional(z.number()),
  raw: z.optional(raw),
  samples: z.optional(z.array(z.number())),
  log: z.optional(text),
  rules: z.optional(rules),
  measurements: z.optional(z.array(measurement)),
  /** What its rounds have taken, what they may take, and after how many an unsettled change is given up. */
  sampling: z.optional(
    z.object({ spent_ms: z.number(), budget_ms: z.number(), patience: z.number(), spent_out: z.optional(z.boolean()) }),
  ),
  /** What its last whole run took. */
  run_ms: z.optional(z.number()),
  /** It failed when it was told to run only some of its benchmarks. */
  runs_whole: z.optional(z.boolean()),
  /** It failed when it ran beside another side. */
  runs_alone: z.optional(z.boolean()),
  /** The medians of what its command used, and what it used in each round that it ran alone. */
  usage: z.optional(usage),
  used: z.optional(z.array(used)),
  /** It failed when it was run again in one checkout. */
  runs_once: z.optional(z.boolean()),
  /** The benchmarks that its harness listed, nearest to the change first, and those that the budget has not reached. */
  listed: z.optional(texts),
  not_run: z.optional(texts),
  /** Those of them that the change points to. */
  near: z.optional(texts),
  /** Under `--shard`: how many parts share its suite, and the benchmarks that the others run. */
  part: z.optional(z.object({ among: z.number(), others: texts })),
  /** What each listed benchmark took, in the last batch of those that ran for the first time. */
  each_ms: z.optional(z.number()),
  /** Benchmarks that crashed or gave no value, while others ran. */
  broken: z.optional(texts),
  /** It ran with the other side's benchmark files: `lent` are those that its own lack, and `dropped` those only they have. */
  borrowed: z.optional(z.object({ lent: texts, dropped: texts })),
  /** Which of the judge's `otherwise` ways gave it, counting from 1. */
  way: z.optional(z.number()),
  /** Why its output may be that of an earlier run. */
  replayed: z.optional(text),
  /** Why tests after a failed one may not have run. */
  stopped_early: z.optional(text),
  /** Where its command failed: the line of the output that says why. */
  cause: z.optional(text),
  /** A benchmark command whose output is of no known harness. */
  unread: z.optional(text),
  /** It left files that a later judge may need. Unset, it may have. */
  builds: z.optional(z.boolean()),
  /** The tracked files that it rewrote, each with a digest of the change. */
  rewrote: z.optional(z.record(text, text)),
  /** It failed its one run, and was not tried again. */
  failed_once: z.optional(z.boolean()),
  /** The test names that differed in a repeated run, each as the parts of it that did not. */
  varying: z.optional(z.array(texts)),
  /** How its output compares with that of the commit `against`. `unchecked` says why nothing was compared. */
  same: z.optional(
    z.object({
      against: text,
      seeds: z.array(z.number()),
      difference: z.optional(text),
      seed: z.optional(z.number()),
      ignored: z.optional(text),
      unchecked: z.optional(text),
    }),
  ),
  /** For a command that is timed as a whole: a digest of what it printed in some of its rounds, by their seeds. */
  outputs: z.optional(z.record(text, text)),
  harness: z.optional(text),
  /** It was not run, since a gate had failed. */
  skipped: z.optional(z.boolean()),
  /** Tests that failed once and otherwise passed; for a judge that names none, its own name. They count as passed. */
  flaky: z.optional(texts),
  /** Those that failed more often, and also passed. They count as failed, but are no gain for another candidate. */
  unsteady: z.optional(texts),
  notes: z.optional(texts),
});

/** What flags change in a panel. An audit keeps it, to tell later whether it is current. */
export const variant = z.object({
  bench: z.optional(text),
  only: z.optional(text),
  test: z.optional(text),
  no_tests: z.optional(z.boolean()),
  same: z.optional(text),
  metric: z.optional(text),
  goal: z.optional(goal),
  pairing: z.optional(pairing),
  /** Like `2/4`. */
  shard: z.optional(text),
  /** A commit, whose benchmarks every side gets. */
  bench_from: z.optional(text),
  /** A tree, whose new benchmarks the baseline gets. */
  new_from: z.optional(text),
});

export const diffSize = z.object({ files: z.number(), insertions: z.number(), deletions: z.number() });

export const auditFileSchema = z.object({
  audit_id: text,
  origin,
  panel: text,
  branch: text,
  commit: z.nullable(text),
  timestamp: z.iso.datetime(),
  label: text,
  agents: z.array(agent),
  /** `exact` is the score before rounding, which keeps close candidates in order. */
  composite: z.object({ score, exact: z.optional(z.number()), grade: text, verdict, radar: scores }),
  failed_gates: texts,
  passing_threshold: z.optional(z.number()),
  tree: z.optional(text),
  snapshot: z.optional(z.boolean()),
  /** What it changed, since the commit `base`. */
  base: z.optional(z.nullable(text)),
  diff: z.optional(diffSize),
  pinned_from: z.optional(z.nullable(text)),
  pinned_changed: z.optional(texts),
  /** The gates' results with its own changes to pinned files, where it has any. */
  as_landed: z.optional(z.array(agent)),
  /** The tests, benchmarks and their set-up that it changed, and that are not pinned. */
  yardstick_changed: z.optional(texts),
  /** It changed source that is compiled to machine code. */
  compiled: z.optional(z.boolean()),
  /** Its new large files and links out of the repository, and the commits of its target that it lacks. */
  hazards: z.optional(z.object({ large: texts, links: texts, taken_back: texts })),
  /** What the probes of challenges found against the commit `base`. `file` is the kept script. */
  probes: z.optional(
    z.array(
      z.object({
        id: text,
        base: text,
        file: text,
        difference: z.optional(text),
        seed: z.optional(z.number()),
        unchecked: z.optional(text),
      }),
    ),
  ),
  /** No gate was run, since the user said so. */
  no_tests: z.optional(z.boolean()),
  /** Under `--shard`: the parts whose results it has, counting from 1. */
  parts: z.optional(z.object({ has: z.array(z.int()), of: z.int().check(z.gte(1), z.lte(256)) })),
  /** The modules that it changed and whose tests no judge runs, each with the command that would. */
  untested: z.optional(z.array(z.object({ folder: text, command: text }))),
  /** The panel has held-out judges, whose results are never stored. */
  has_held_out: z.optional(z.boolean()),
  /** What was found when it was confirmed as the leader, against the baseline with the files `against`. */
  confirmed: z.optional(z.object({ against: text, holds: z.array(hold) })),
  /** Audits of one batch were sampled in rotation. */
  batch: z.optional(text),
  machine: z.optional(text),
});

export const agentSchema = agent;

export type AgentResult = z.infer<typeof agent>;
export type AuditFile = z.infer<typeof auditFileSchema>;
export type Measurement = z.infer<typeof measurement>;
export type Used = z.infer<typeof used>;
export type Hold = z.infer<typeof hold>;
export type Variant = z.infer<typeof variant>;
