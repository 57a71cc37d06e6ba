import { some } from "../../base/text/words.ts";
import type { Hold } from "../../ledger/schemas/audit.ts";
import type { Audited } from "../audited.ts";
import { isMeasured, isOpinion } from "../audited.ts";
import type { Change } from "../findings/change.ts";
import type { MeasuredChange } from "../findings/lead.ts";
import type { Gaps } from "../gaps.ts";
import { omissionsOf } from "../unchecked.ts";
import { testsGone } from "./tests-gone.ts";

/** What a leader's second judging, by the old yardstick, holds against it. `since` says which files went back. */
export function yardstickHolds(first: Gaps, leader: Audited, again: Gaps, old: Audited, since: string): Hold[] {
  const [before, start] = [first.baseline, again.baseline] as [Audited, Audited];
  const failed = again.failedGates(old);
  if (failed.length > 0) return [{ kind: "tests", message: `${leader.name} fails the gate ${some(failed)} ${since}.` }];
  const gone = again.weighted.filter(({ agent }) => {
    const [claimed, found] = [first.lead(leader, before, agent), again.lead(old, start, agent)];
    const shrinks = (then: Change | undefined, now: Change | undefined) => then && now && now.high < then.low / 2;
    // Only the gains may have been measured again, and then the two means are of different things.
    const gains = claimed.changes.filter(({ finding }) => finding === "better");
    const nowOf = ({ mine }: MeasuredChange) => found.changes.find((one) => one.mine.name === mine.name);
    const isMostlyGone =
      shrinks(claimed.overall, found.overall) || (gains.length > 0 && gains.every((one) => shrinks(one, nowOf(one))));
    return claimed.side > 0 && (found.side <= 0 || isMostlyGone);
  });
  return [
    ...testsGone(old, start, []),
    // A gate that updates its snapshots passes with the old ones too.
    ...omissionsOf(old, start, [])
      .filter(({ about, holds }) => about === "tests" && holds)
      .map(({ message }): Hold => ({ kind: "unchecked", message })),
    ...gone.map(
      (judge): Hold => ({
        kind: isMeasured(judge) || isOpinion(judge) ? "measurement" : "tests",
        message: `The gain of ${leader.name} on ${judge.agent} is gone, or most of it, ${since}.`,
      }),
    ),
  ];
}
