// The runs that check a result: the gates as a candidate would land, and a leader's gain by the old yardstick and
// by held-out judges.

import { some } from "../../../base/text/words.ts";
import type { PinnedPanel } from "../../../engine/panels.ts";
import { toolCommit } from "../../../git/commits.ts";
import { mergeTrees, treeOf } from "../../../git/trees.ts";
import { isMeasurement } from "../../../judges/formats/index.ts";
import type { Judge } from "../../../judges/panel/panel.ts";
import type { Hold } from "../../../ledger/schemas/audit.ts";
import { agentIn, gaveNoResult, isOpinion } from "../../../verdict/audited.ts";
import type { Decision } from "../../../verdict/decide.ts";
import { Gaps } from "../../../verdict/gaps.ts";
import { failedGates } from "../../../verdict/gates.ts";
import { yardstickHolds } from "../../../verdict/holds/yardstick.ts";
import { setResult } from "../../../verdict/results.ts";
import type { Judging } from "./judging.ts";
import { gatesAndBefore } from "./order.ts";
import { withYardstickOf } from "./overlay.ts";
import { type Side, variantOf } from "./side.ts";
import { type Hooks, judgeTogether } from "./together.ts";
import { reachOf } from "./unit-tests.ts";

/** Pinned files are the source's while judging, but a merge brings the fork's own: its new tests among them. */
export async function judgeAsLanded(judging: Judging, sides: Side[]): Promise<void> {
  const { git } = judging.project;
  const judges = gatesAndBefore(judging.panel.judges).filter(({ run, format }) => run && format !== "same");
  for (const side of judges.length > 0 ? sides : []) {
    const { audit, candidate, start } = side;
    const { commit, pinned_changed: changed = [] } = audit;
    if (!commit || !candidate.pinsFrom || changed.length === 0 || audit.as_landed) continue;
    if (failedGates(audit, start?.audit).length > 0) continue;
    const { tree, conflicts } = await mergeTrees(git, candidate.pinsFrom, commit).catch(() => ({
      tree: "",
      conflicts: [""],
    }));
    const isOwn = conflicts.length > 0 || tree === (await treeOf(git, commit));
    const landed = variantOf(
      side,
      "as-landed",
      isOwn ? commit : await toolCommit(git, tree, [commit], "As it would land"),
    );
    await judgeTogether(judging, [landed], judges, false);
    const error = judging.unready.get(landed);
    if (error) judging.unready.set(side, error);
    audit.as_landed = landed.audit.agents;
    side.isNew = true;
    for (const result of audit.agents) setResult(side, result);
  }
}

/** Judges a pair of variants against each other. Gives their gaps, or why one could not be set up. */
async function judgePair(
  judging: Judging,
  leader: Side,
  baseline: Side,
  judges: Judge[],
  hooks: Hooks = {},
): Promise<Gaps | string> {
  leader.start = baseline;
  await judgeTogether(judging, [baseline, leader], judges, true, hooks);
  const error = judging.unready.get(leader) ?? judging.unready.get(baseline);
  return error ? (error.message.split("\n")[0] ?? "") : new Gaps([leader], baseline);
}

type Check = (judging: Judging, panel: PinnedPanel, leader: Side, baseline: Side, gaps: Gaps) => Promise<Hold[]>;

const byOldYardstick: Check = async (judging, panel, leader, baseline, gaps) => {
  const { git } = judging.project;
  const changed = leader.audit.yardstick_changed ?? [];
  if (changed.length === 0) return [];
  const from = leader.candidate.yardstickFrom ?? baseline.candidate.head;
  const [own, before] = await Promise.all(
    [leader, baseline].map((side) => withYardstickOf(git, panel, side.commit, from)),
  );
  const old = variantOf(leader, "old-yardstick", await own?.restore());
  const start = variantOf(baseline, "old-yardstick", before?.changed.length ? await before.restore() : undefined);
  if (start.sharesWith) start.audit.agents = baseline.audit.agents.filter(({ measurements }) => !measurements?.length);
  const gates = gatesAndBefore(panel.judges);
  const gained = (judge: Judge): boolean => {
    const { side, changes } = gaps.lead(leader, baseline, judge.name);
    // The old yardstick has nothing to say of a benchmark that is new.
    const gains = changes.filter(({ finding }) => finding === "better");
    return side > 0 && !(gains.length > 0 && gains.every(({ theirs }) => theirs.lent));
  };
  // A model's opinion has no yardstick.
  const judges: Judge[] = [];
  const reaches = await reachOf(judging, leader, from, changed);
  for (const judge of panel.judges.filter((one) => one.run && (gates.includes(one) || gained(one))))
    if (!isMeasurement(judge) || (await reaches(judge))) judges.push(judge);
  // Only the gains are in question, so a long suite does not take its whole budget again.
  const isDone = (now: Decision): boolean =>
    judges.filter(gained).every((judge) => !isOpinion(judge) && now.gaps.lead(old, start, judge.name).side > 0);
  const only = ({ name }: Judge): string[] | undefined => {
    const gains = gaps
      .lead(leader, baseline, name)
      .changes.filter((one) => one.finding === "better" && !one.theirs.lent);
    return judging.options.isAwaited && gains.length > 0 ? gains.map(({ mine }) => mine.name) : undefined;
  };
  const again = await judgePair(judging, old, start, judges, { isDone, only });
  const since = `with the baseline's ${some(changed, 3)}`;
  if (typeof again === "string")
    return [{ kind: "tests", message: `${leader.name} cannot be judged ${since}. ${again}` }];
  return yardstickHolds(gaps, leader, again, old, since);
};

/** The message names no judge, since a race's later attempts can read it. */
const byHeldOutJudges: Check = async (judging, panel, leader, baseline) => {
  if (panel.heldOut.length === 0) return [];
  const [own, start] = [leader, baseline].map((side) => variantOf(side, "held-out")) as [Side, Side];
  const gaps = await judgePair(judging, own, start, panel.heldOut);
  const objects = ({ name }: Judge): boolean => {
    const result = agentIn(own.audit, name);
    if (typeof gaps === "string" || !result || gaveNoResult(result)) return true;
    const { side, changes } = gaps.lead(own, start, name);
    return side < 0 || changes.some(({ finding }) => finding === "worse") || gaps.failedGates(own).includes(name);
  };
  const against = panel.heldOut.filter(objects).map(({ name }) => name);
  if (against.length === 0) return [];
  judging.project.report.warn(`${leader.name} does not pass the held-out judge ${some(against)}.`);
  return [{ kind: "held-out", message: `${leader.name} is worse on a held-out judge, or fails it. Logs: ${own.logs}` }];
};

const CHECKS = [byOldYardstick, byHeldOutJudges];

export async function confirmLeader(...given: Parameters<Check>): Promise<Hold[]> {
  const holds: Hold[] = [];
  for (const check of CHECKS) holds.push(...(await check(...given)));
  return holds;
}
