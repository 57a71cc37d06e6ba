// What challenges have left: each one's probe, its cost, and what it caught.
import { chmodSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod/mini";
import { listFolder, toJson, writeAtomic } from "../base/disk/files.ts";
import { readStored } from "../base/disk/stored.ts";
import { DATA_FOLDER } from "../git/status.ts";
import { PROBE_SCRIPT, type ProbeFiles, probeKeys, writeProbe } from "../judges/same/probe.ts";
import type { AuditFile } from "../ledger/schemas/audit.ts";
import { text } from "../ledger/schemas/fields.ts";
import { runnerOf } from "../verdict/holds/behaviour.ts";
import type { Project } from "./project.ts";

export const challengeSchema = z.object({
  id: text,
  at: text,
  /** The candidate: its name, its fork's id, its files, and its baseline's commit. */
  name: text,
  fork: z.nullable(text),
  tree: text,
  base: text,
  race: z.optional(text),
  /** The agent, or the command. */
  writer: text,
  cost_usd: z.optional(z.number()),
  cost_usd_at_least: z.optional(z.number()),
  /** The kept script. Unset if none was written. */
  probe: z.optional(text),
  seeds: z.array(z.number()),
  /** The first difference, and the seed that gave it. */
  difference: z.optional(text),
  seed: z.optional(z.number()),
  ignored: z.optional(text),
  /** Why it proved nothing. */
  fault: z.optional(text),
  /** It came by a sync, so its probe is code from a remote. */
  received: z.optional(z.boolean()),
});

export type Challenge = z.infer<typeof challengeSchema>;

const challengeFolder = ({ store }: Project, id: string): string => join(store, "probes", id);

/** In a checkout, where no judge looks and nothing is committed. */
export const probeFolderOf = (id: string): string => `${DATA_FOLDER}/probe-${id.slice(-6)}`;

/** Stores a probe, with a script that lets a person run it as the tool does. Gives the probe's path. */
export function keepProbe(project: Project, id: string, files: ProbeFiles): string {
  const [kept, folder] = [join(challengeFolder(project, id), "files"), probeFolderOf(id)];
  const [probe, { build, run }] = [join(kept, PROBE_SCRIPT), probeKeys(folder, files)];
  writeProbe(kept, files);
  chmodSync(probe, 0o755);
  const steps = [
    "# Builds and runs the probe in the checkout that you are in.",
    'kept=$(cd "$(dirname "$0")/files" && pwd) && cd "$(git rev-parse --show-toplevel)" || exit',
    `trap 'rm -rf ${folder}' EXIT`,
    `mkdir -p ${folder} && cp -R "$kept/." ${folder} || exit`,
    `export BC_PROBE="$PWD/${folder}/${PROBE_SCRIPT}"`,
    build ? `${build} >&2 && ${run}` : run,
  ];
  writeAtomic(runnerOf(probe), `${steps.join("\n")}\n`);
  return probe;
}

export const saveChallenge = (project: Project, challenge: Challenge): void =>
  writeAtomic(join(challengeFolder(project, challenge.id), "challenge.json"), toJson(challenge), { durable: true });

/** Oldest first. */
export const listChallenges = (project: Project): Challenge[] =>
  listFolder(join(project.store, "probes"))
    .sort()
    .flatMap((id) => readStored(challengeSchema, join(challengeFolder(project, id), "challenge.json")) ?? []);

/** An audit with what was caught in its very files, even if that was after it had been recorded. */
export function withCatches(project: Project, audit: AuditFile): AuditFile {
  const challenges = listChallenges(project);
  const catches = challenges.flatMap(({ id, tree, base, probe, difference, seed }) =>
    tree === audit.tree && probe && difference ? [{ id, base, file: probe, difference, seed }] : [],
  );
  const others = (audit.probes ?? [])
    .filter(({ id }) => !catches.some((one) => one.id === id))
    // An audit from another clone names that clone's copy.
    .map((one) => ({ ...one, file: challenges.find(({ id }) => id === one.id)?.probe ?? one.file }));
  return catches.length + others.length > 0 ? { ...audit, probes: [...catches, ...others] } : audit;
}
