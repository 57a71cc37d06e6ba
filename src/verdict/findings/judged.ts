// A candidate's changes on all of its judges.

import { changeText, isSpeed } from "../../base/text/changes.ts";
import type { AgentResult } from "../../ledger/schemas/audit.ts";
import type { Audited } from "../audited.ts";
import type { Gaps } from "../gaps.ts";
import { ratioFor } from "./change.ts";
import type { Changes, MeasuredChange } from "./lead.ts";

/** A measurement's change from the baseline, with its judge. */
export interface JudgedChange extends MeasuredChange {
  judge: AgentResult;
  /** Its name in a sentence. */
  title: string;
}

export function changesOf(gaps: Gaps, candidate: Audited, other: Audited): JudgedChange[] {
  return candidate.audit.agents.flatMap((judge) =>
    gaps.lead(candidate, other, judge.agent).changes.map((change, _, all) => ({
      ...change,
      judge,
      title: all.length > 1 || judge.not_run?.length ? `${judge.agent}: ${change.mine.name}` : judge.agent,
    })),
  );
}

/** Like `8.3× faster`. */
export const wordsFor = ({ gain, mine, theirs }: MeasuredChange): string =>
  mine.value > 0 && theirs.value > 0
    ? changeText(ratioFor(gain, mine.goal), mine)
    : mine.value < theirs.value
      ? "lower"
      : "higher";

/** Like `the mean of 12 measurements 3.1% faster`. */
export function meanText({ changes, overall }: Changes): string {
  const unit = changes.every(({ mine }) => isSpeed(mine)) ? "ns" : null;
  const words = changeText(ratioFor(overall?.gain ?? 0, "lower"), { name: "", unit, goal: "lower" });
  return `the mean of ${changes.length} measurements ${words.replace(/\blower/, "better").replace("higher", "worse")}`;
}

/** Where a candidate is proven faster or slower than the other. */
export const provenTimings = (gaps: Gaps, candidate: Audited, other: Audited): JudgedChange[] =>
  changesOf(gaps, candidate, other).filter(
    ({ mine, finding }) => isSpeed(mine) && (finding === "better" || finding === "worse"),
  );
