// Going on until the verdict on a panel is settled: rounds first, then opinions, and last the leader's further checks.

import type { Hold } from "../../ledger/schemas/audit.ts";
import type { Audited, HoldRules } from "../audited.ts";
import type { Decision } from "../decide.ts";
import type { Gaps } from "../gaps.ts";
import { doubtIn } from "./doubt.ts";
import { nextQuestions } from "./questions.ts";
import { nextToConfirm, RECHECKS } from "./recheck.ts";
import type { Runner } from "./runner.ts";
import { sample } from "./sample.ts";
import type { Sampling } from "./sampling.ts";

/** What settling needs to know, and the checks that are not the scheduler's own. */
export interface Settling<S extends Audited> {
  rules: HoldRules;
  /** The question is whether one candidate is faster, and not which one wins. */
  asksSpeed?: boolean;
  /** The verdict on the results so far. Nothing, if there is none to settle. */
  decide(): Decision | undefined;
  /** The same for choosing rounds, where a candidate that cannot win is measured all the same. */
  decideRounds?(): Decision | undefined;
  /** Gets one more answer from a judge that gives an opinion. */
  askAgain?(side: S, judge: string): Promise<void>;
  /** Checks a leader in other ways than by its timings. Unset, a leader is not checked again at all. */
  confirm?(leader: S, baseline: S, gaps: Gaps): Promise<Hold[]>;
}

export async function settle<S extends Audited>(
  runner: Runner<S>,
  samplings: Sampling<S>[],
  settling: Settling<S>,
): Promise<void> {
  const { rules, decide, decideRounds = decide, askAgain, confirm } = settling;

  /** Takes the next step that the verdict needs, and says whether there was one. */
  const step = async (): Promise<boolean> => {
    for (const sampling of samplings) {
      const { rounds } = await sample(runner, sampling, (patience) => {
        const now = decideRounds();
        return now && doubtIn(now, sampling.judge.name, patience, settling.asksSpeed);
      });
      // One judge's findings change what matters on another.
      if (rounds > 0 && samplings.length > 1) return true;
    }
    const decision = decide();
    if (!decision) return false;

    const questions = askAgain ? nextQuestions(decision, rules) : [];
    for (const { of, judge } of questions) await askAgain?.(of as S, judge);
    if (questions.length > 0) return true;

    const { gaps } = decision;
    const [leader, baseline] = [nextToConfirm(decision), gaps.baseline] as (S | undefined)[];
    if (!leader || !baseline || !confirm) return false;
    const holds = await confirm(leader, baseline, gaps);
    for (const recheck of RECHECKS) holds.push(...(await recheck(runner, samplings, leader, baseline, gaps)));
    leader.audit.confirmed = { against: baseline.audit.tree ?? "", holds };
    leader.isNew = true;
    return true;
  };

  while (await step());
}
