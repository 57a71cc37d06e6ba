// A probe that caught a fork travels with it, so the hold stands in every clone. Each has a ref that never moves.
import { dirname, join } from "node:path";
import * as z from "zod/mini";
import { discard, toJson, writeAtomic } from "../../base/disk/files.ts";
import { parseStored } from "../../base/disk/stored.ts";
import { ownerOf } from "../../base/process/lock.cjs";
import { challengeSchema, keepProbe, listChallenges, saveChallenge } from "../../engine/challenges.ts";
import type { Project } from "../../engine/project.ts";
import { toolCommit } from "../../git/commits.ts";
import { fetchRefs, pushRefs } from "../../git/remotes/remote.ts";
import { editTree, readBlob, storeFiles } from "../../git/trees.ts";
import { PROBE_SCRIPT, readProbe } from "../../judges/same/probe.ts";

const PROBES = "refs/bc/probes/";
const INCOMING = "refs/bc/incoming/probes/";
const FILE = "probe.json";
const ID = /^challenge-[\w-]+$/;

const staysInside = (path: string): boolean => path.split("/").every((part) => !/^\.{0,2}$/.test(part));

const parcelSchema = z.object({
  challenge: challengeSchema,
  files: z.record(z.string().check(z.refine(staysInside)), z.string()),
});

async function receive(project: Project, remote: string, ids: string[]): Promise<void> {
  const { git, signal, report } = project;
  const refspecs = ids.map((id) => `+${PROBES}${id}:${INCOMING}${id}`);
  await fetchRefs(git, remote, refspecs, signal);
  for (const id of ids) {
    const parcel = parseStored(parcelSchema, (await readBlob(git, INCOMING + id, FILE)) ?? "");
    if (parcel?.files[PROBE_SCRIPT])
      saveChallenge(project, { ...parcel.challenge, id, received: true, probe: keepProbe(project, id, parcel.files) });
    else report.warn(`The probe of ${id} on the remote could not be read, and stayed there.`);
  }
}

/** `theirs` are the remote's refs. */
export async function exchangeProbes(project: Project, remote: string, theirs: Map<string, string>): Promise<void> {
  const { git, signal, store } = project;
  const ours = listChallenges(project);
  const offered = [...theirs.keys()].flatMap((ref) => (ref.startsWith(PROBES) ? ref.slice(PROBES.length) : []));
  const lacking = offered.filter((id) => ID.test(id) && !ours.some((one) => one.id === id));
  await receive(project, remote, lacking);

  const refspecs: string[] = [];
  for (const { probe, ...challenge } of ours) {
    if (!probe || !challenge.fork || !challenge.difference || offered.includes(challenge.id)) continue;
    const file = join(store, "tmp", `probe.${ownerOf()}`);
    // A writer's command may hold a key.
    writeAtomic(file, toJson({ challenge: { ...challenge, writer: "" }, files: readProbe(dirname(probe)) }));
    const [id = ""] = await storeFiles(git, [file]).finally(() => discard(file));
    const tree = await editTree(git, null, [], [{ mode: "100644", id, path: FILE }]);
    refspecs.push(`${await toolCommit(git, tree, [], `Add the probe of ${challenge.id}`)}:${PROBES}${challenge.id}`);
  }
  await pushRefs(git, remote, refspecs, signal);
}
