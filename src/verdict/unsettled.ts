// What to say of a finding that is still open: what it has ruled out, and what it would take to settle.

import { isSpeed, rangeText } from "../base/text/changes.ts";
import { count, quote, timeText } from "../base/text/words.ts";
import { looksReal, MIN_ROUNDS, promiseOf, roundsToSettle, standsOut } from "../stats/index.ts";
import type { Audited } from "./audited.ts";
import { intervalOf } from "./findings/change.ts";
import { changesOf, type JudgedChange } from "./findings/judged.ts";
import type { Gaps } from "./gaps.ts";

/** Nobody would wait longer, so no command is offered. */
const TOO_LONG_S = 3600;

const budgetText = (seconds: number): string =>
  seconds > 120 ? `${Math.ceil(seconds / 60)}m` : `${Math.ceil(seconds)}s`;

function ruledOut(change: JudgedChange): string {
  const { title, rounds, mine } = change;
  const interval = intervalOf(change, mine.goal);
  const range = interval ? `, ${rangeText(interval, mine)}` : "";
  const leans = change.low > 0 || change.high < 0;
  return `After ${count(rounds, "round")} ${title} is unsettled${range}.${leans ? " That is not yet enough to rule out luck." : ""}`;
}

/** `rank` is the command that measures these candidates. */
export function moreRounds(gaps: Gaps, candidate: Audited, other: Audited, rank: string): string | undefined {
  const open = changesOf(gaps, candidate, other).filter(({ finding }) => finding === "unsettled");
  const speeds = open.filter(({ mine }) => isSpeed(mine));
  // A wild benchmark has a large estimate and says nothing, so those that are clear of their own noise come first.
  const clarityOf = (one: JudgedChange): number => (standsOut(one) ? Math.abs(one.gain) / (one.high - one.low) : 0);
  const [change] = (speeds.length > 0 ? speeds : open).sort(
    (a, b) => clarityOf(b) - clarityOf(a) || promiseOf(b) - promiseOf(a),
  );
  if (!change) return undefined;
  const { rounds, judge } = change;
  const { agent: name, sampling, rules } = judge;
  if (rounds === 0) return `They were not measured in shared rounds. Do that:  ${rank}`;
  const needed = roundsToSettle(change);
  if (!sampling || rules?.samples) {
    const least = Number.isFinite(needed) ? `, which needs about ${needed}` : "";
    return `${ruledOut(change)} Raise or remove samples on ${name} in the panel${least}, then:  ${rank}`;
  }
  // Alone, one benchmark of a long suite gets all of the budget.
  if (judge.not_run?.length && looksReal(change, open.length) && !rank.includes("--only"))
    return `${ruledOut(change)} Measure it alone:  ${rank} --only ${quote(change.mine.name)}`;
  const more = ((needed - rounds) * sampling.spent_ms) / rounds / 1000;
  const [spent, allowed] = [sampling.spent_ms / 1000, sampling.budget_ms / 1000];
  // A quick answer ends before the budget or the patience does. Otherwise only a larger budget brings more rounds.
  const enough = spent + Math.max(60, 3 * more);
  const wasHurried = !sampling.spent_out && rounds < sampling.patience && enough < allowed;
  const budget = wasHurried
    ? enough
    : Math.max(2 * allowed, rounds > MIN_ROUNDS ? spent + more : 0, Math.max(2, (2 * MIN_ROUNDS) / rounds) * spent);
  const command = `${rank} --budget ${budgetText(budget)}`;
  if (rounds === 1)
    return `The budget allowed only 1 round of ${name}. If one run is enough, give it "samples: 1" in a panel file; otherwise:  ${command}`;
  if (rounds <= MIN_ROUNDS) return `${ruledOut(change)} The budget allowed no more:  ${command}`;
  const wouldShare = (rules?.pairing ?? "turns") === "turns" && change.mayShare;
  const state = `${ruledOut(change)}${wouldShare ? ' With "pairing: auto" in the panel, or --pairing auto, it would settle far sooner.' : ""}`;
  if (more > TOO_LONG_S) return `${state} It was given up, since settling it would take over an hour.`;
  return `${state} Settling it would take about ${timeText(Math.max(1, more))} more:  ${command}`;
}
