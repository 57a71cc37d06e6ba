// The probes of earlier challenges go on judging: later versions of that change, and after a catch the rest of its race.
import { dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { quote } from "../../../base/text/words.ts";
import type { Candidate } from "../../../engine/candidates.ts";
import { type Challenge, listChallenges, probeFolderOf, withCatches } from "../../../engine/challenges.ts";
import type { Project } from "../../../engine/project.ts";
import type { Judge } from "../../../judges/panel/panel.ts";
import { judgeFrom } from "../../../judges/panel/variant.ts";
import { type ProbeFiles, probeKeys, readProbe } from "../../../judges/same/probe.ts";
import type { Fork } from "../../../ledger/journal/history.ts";
import { failedGates } from "../../../verdict/gates.ts";
import type { Judging } from "../judging/judging.ts";
import type { Side } from "../judging/side.ts";
import type { SeedsCompared } from "./ask.ts";
import { askBeside } from "./baseline.ts";

export const probeJudge = (folder: string, probeFiles: ProbeFiles): Judge => ({
  ...judgeFrom({ name: "probe", format: "same", timeout: "5m", ...probeKeys(folder, probeFiles) }),
  probeFiles,
});

/** A run that the baseline fails is no answer. */
export const askProbe = (judging: Judging, side: Side, sides: Side[], judge: Judge, seeds: number[]) =>
  askBeside(judging, side, sides, judge, seeds, true);

/** A fork, and those that it was trimmed or combined from. */
function lineOf(project: Project, fork: Fork | undefined): Fork[] {
  const parents = (fork?.made.parents ?? []).map((parent) => project.ledger.history.forks.get(parent.fork));
  return fork ? [fork, ...parents.flatMap((parent) => lineOf(project, parent))] : [];
}

function concerns(project: Project, challenge: Challenge, { fork, name }: Candidate, base: string): boolean {
  if (!challenge.fork) return challenge.name === name && challenge.base === base;
  const isInRace = ({ made }: Fork): boolean => Boolean(made.race && made.group === challenge.race);
  return lineOf(project, fork).some((one) => one.id === challenge.fork || (challenge.difference && isInRace(one)));
}

const filesOf = ({ probe }: Challenge): ProbeFiles => (probe ? readProbe(dirname(probe)) : {});

/** A remote's code runs only where the user has asked for that. */
function leftUnrun({ name }: Candidate, file: string): SeedsCompared {
  const copy = `cp -R ${quote(`${dirname(file)}/.`)} "\${BC_PROBE%/*}"`;
  const command = `mise run bc:challenge ${quote(name)} --run ${quote(copy)}`;
  return { seeds: [], unchecked: `it came from a remote. Read it, then run  ${command}  once` };
}

export async function runKeptProbes(judging: Judging, sides: Side[]): Promise<void> {
  const { project } = judging;
  const challenges = listChallenges(project).filter(({ fault }) => !fault);
  for (const side of challenges.length > 0 ? sides : []) {
    const { audit, candidate } = side;
    const { base } = audit;
    if (!base || side.isBaseline || failedGates(audit, side.start?.audit).length > 0) continue;
    audit.probes = withCatches(project, audit).probes;
    for (const challenge of challenges) {
      const { id, probe: file, seed, seeds } = challenge;
      const isKnown =
        audit.probes?.some((one) => one.id === id) || (challenge.tree === audit.tree && challenge.base === base);
      if (!file || isKnown || !concerns(project, challenge, candidate, base)) continue;
      const files = filesOf(challenge);
      const isCopy = (one: Challenge): boolean => !one.received && isDeepStrictEqual(filesOf(one), files);
      const mayRun = !challenge.received || challenges.some(isCopy);
      const judge = { ...probeJudge(probeFolderOf(id), files), name: id };
      const found = mayRun
        ? await askProbe(judging, side, sides, judge, [...new Set([...(seed ? [seed] : []), ...seeds])])
        : leftUnrun(candidate, file);
      const { difference, unchecked } = found;
      audit.probes = [...(audit.probes ?? []), { id, base, file, difference, seed: found.seed, unchecked }];
      side.isNew = true;
    }
  }
}
