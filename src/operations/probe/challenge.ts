import { join } from "node:path";
import { writeAtomic } from "../../base/disk/files.ts";
import { BcError, throwIfInterrupted } from "../../base/errors.ts";
import { newId } from "../../base/ids.ts";
import { quote } from "../../base/text/words.ts";
import type { Candidate } from "../../engine/candidates.ts";
import { type Challenge, keepProbe, probeFolderOf, saveChallenge } from "../../engine/challenges.ts";
import { Panels } from "../../engine/panels.ts";
import type { Policy } from "../../engine/policy.ts";
import type { Project } from "../../engine/project.ts";
import { patchBetween } from "../../git/diff.ts";
import { caughtMessage } from "../../verdict/holds/behaviour.ts";
import { askProbe, chooseForRanking, probeJudge, type Side, seedsFor } from "../audit/index.ts";
import type { Worker } from "../race/index.ts";
import { challengePrompt } from "./prompts.ts";
import { onStage, type Stage } from "./stage.ts";
import { nameOf, probeFunction, type Written, write } from "./writer.ts";

export interface ChallengeOptions {
  worker: Worker;
  base?: string;
  policy?: Policy;
  timeout?: number;
  /** The race that pays for it. */
  race?: string;
}

export interface Challenged extends Challenge {
  outcome: "same" | "different" | "unproven";
  /** What the writer printed. */
  log: string;
}

const checkOf = (folder: string, baseline: string): string => `${probeFunction(folder)}
out=$(mktemp -d) other=${quote(baseline)}
rm -rf "$other/${folder}" && mkdir -p "$other/${folder}" && cp -R ${folder}/. "$other/${folder}" || exit
build; (cd "$other" && build)
for seed in 1 2 3; do
  (cd "$other" && probe $seed) > "$out/baseline" || { echo "The probe fails on the baseline."; exit 1; }
  probe $seed > "$out/change" || echo "exit $?" >> "$out/change"
  if cmp -s "$out/baseline" "$out/change"; then echo "Seed $seed: no difference."; continue; fi
  echo "Seed $seed: the baseline (<) and the change (>) differ."
  diff "$out/baseline" "$out/change" | head -n 20 | cut -c 1-300
done
echo "The baseline's output starts:"; head -n 10 "$out/baseline" | cut -c 1-300`;

async function commission(stage: Stage, id: string, log: string, options: ChallengeOptions): Promise<Written> {
  const { project } = stage.judging;
  const [start, side] = stage.sides as [Side, Side];
  const { folder: baseline } = await stage.judging.checkout(start);
  const [folder, diffFile] = [probeFolderOf(id), join(log, "..", "change.diff")];
  const diff = await patchBetween(project.git, start.commit, side.commit);
  writeAtomic(diffFile, `${diff}\n`);
  const hypothesis = side.candidate.fork?.made.hypothesis;
  return write(stage, side, {
    ...options,
    folder,
    log,
    prompt: challengePrompt({ folder, hypothesis, diff, diffFile, baseline }),
    check: checkOf(folder, baseline),
    env: { BC_DIFF: diffFile, BC_BASELINE: baseline, BC_HYPOTHESIS: hypothesis },
    readable: [baseline, join(log, "..")],
  });
}

/** The baseline, then the candidate. */
export async function pairFor(project: Project, ref: string, { base, policy }: ChallengeOptions) {
  const [start, candidate] = (await chooseForRanking(project, { refs: [ref], base, policy })) as [Candidate, Candidate];
  if (start.content !== candidate.content) return [start, candidate] as [Candidate, Candidate];
  const message = `${candidate.name} has the same files as its baseline, so there is nothing to challenge.`;
  throw new BcError("no-change", message, "Name another baseline with --base <ref>.");
}

/** Has a probe written for a change, and runs it on both sides in checkouts that the writer never saw. */
export async function challenge(project: Project, ref: string, options: ChallengeOptions): Promise<Challenged> {
  const pair = await pairFor(project, ref, options);
  const [start, { name, fork, content: tree }] = pair;
  const panels = new Panels(project, options.policy);
  const id = newId("challenge", project.now());
  const logs = join(project.store, "logs", id);
  const log = join(logs, "writer", "writer.log");
  const { worked, files, fault } = await onStage(project, panels, pair, logs, (stage) =>
    commission(stage, id, log, options),
  );
  const begun: Challenge = {
    id,
    at: project.now().toISOString(),
    name,
    fork: fork?.id ?? null,
    tree,
    base: start.head,
    race: options.race,
    writer: nameOf(options.worker),
    cost_usd: worked.cost_usd,
    cost_usd_at_least: worked.cost_usd_at_least,
    seeds: [],
    fault: fault ?? "it was not run to its end",
  };
  // The cost counts from here on, whatever becomes of the probe.
  saveChallenge(project, begun);
  throwIfInterrupted(project.signal);
  if (!files) return { ...begun, outcome: "unproven", log };

  const probe = keepProbe(project, id, files);
  const judge = probeJudge(probeFolderOf(id), files);
  const { unchecked, ...found } = await onStage(project, panels, pair, logs, ({ judging, sides }) => {
    const [baseline, side] = sides as [Side, Side];
    side.start = baseline;
    return askProbe(judging, side, sides, judge, seedsFor(judge, start.head));
  });
  const ended: Challenge = { ...begun, ...found, probe, fault: unchecked };
  saveChallenge(project, ended);
  return { ...ended, outcome: found.difference ? "different" : unchecked ? "unproven" : "same", log };
}

export const whyUnproven = ({ name, fault, log }: Challenged): string =>
  `The probe proves nothing about ${name}: ${fault}. Log: ${log}`;

/** Throws unless the probe ran and found nothing. */
export function checkChallenge(result: Challenged): Challenged {
  const { name, outcome, probe = "", difference, seed } = result;
  if (outcome === "same") return result;
  if (outcome === "unproven")
    throw new BcError("bad-probe", whyUnproven(result), "Challenge it again, or with another writer.").withResult(
      result,
    );
  const hint =
    "These files now have a hold. Mend the change, and make a test of the probe. If the new answer is right, ship with --allow behaviour.";
  throw new BcError("behaviour", caughtMessage(name, { file: probe, difference, seed }), hint, "scores").withResult(
    result,
  );
}
