// The first of the two lines that answer for one change: is it faster?

import { estimateText, isSpeed, withoutRepeatedRates } from "../../base/text/changes.ts";
import { count, quote } from "../../base/text/words.ts";
import type { Hold } from "../../ledger/schemas/audit.ts";
import type { Answer, Omission } from "../../ledger/schemas/comparison.ts";
import { type Audited, agentIn, isMeasured } from "../audited.ts";
import { intervalOf, ratioFor } from "../findings/change.ts";
import { changesOf, type JudgedChange, meanText, wordsFor } from "../findings/judged.ts";
import type { Gaps } from "../gaps.ts";
import { missingParts } from "../unchecked.ts";
import { moreRounds } from "../unsettled.ts";

/** How many changes in each direction are named. */
const NAMED = 2;

function told(change: JudgedChange): string {
  const { mine, theirs, gain, title, judge } = change;
  const hasRatio = mine.value > 0 && theirs.value > 0;
  const words = hasRatio
    ? estimateText(ratioFor(gain, mine.goal), intervalOf(change, mine.goal), mine)
    : wordsFor(change);
  return `${title === judge.agent && judge.format !== "bench" ? title : mine.name}${theirs.lent ? " (new)" : ""} ${words}`;
}

function listed(changes: JudgedChange[], word: string): string[] {
  const sorted = changes.toSorted((a, b) => Math.abs(b.gain) - Math.abs(a.gain));
  return [
    ...sorted.slice(0, NAMED).map(told),
    ...(sorted.length > NAMED ? [`${sorted.length - NAMED} more ${word}`] : []),
  ];
}

export interface Asked {
  gaps: Gaps;
  candidate: Audited;
  baseline: Audited;
  omissions: Omission[];
  holds: Hold[];
  /** The command that was run. */
  rank: string;
  /** A command that may be a benchmark, where none was detected. */
  likely?: string;
}

export function isFaster({ gaps, candidate, baseline, omissions, holds, rank, likely }: Asked): Answer {
  const judges = candidate.audit.agents.filter(isMeasured);
  if (judges.length === 0) {
    const advice = likely
      ? `This may be one:  ${rank} --bench ${quote(likely)}`
      : `Name one:  ${rank} --bench <command>`;
    return { word: "not checked", detail: `no benchmark was found. ${advice}` };
  }
  if (candidate.files !== undefined && candidate.files === baseline.files)
    return {
      word: "no",
      detail: `it has the same files as the baseline${rank.includes("--base ") ? "" : `. For its last commit:  ${rank} --base HEAD^`}`,
    };

  const every = changesOf(gaps, candidate, baseline);
  const shown = new Set(withoutRepeatedRates(every.map(({ mine }) => mine)));
  const changes = every.filter(({ mine }) => shown.has(mine));
  const obstacle = omissions.find(({ about, check }) => about === "benchmarks" && check !== "passes");
  const isBlind = changes.every(({ mine, judge }) => mine.guessed || judge.replayed);
  const unread = judges.find(({ agent, unread }) => unread && agentIn(baseline.audit, agent)?.unread)?.unread;
  if (unread && changes.length === 0)
    return {
      word: "unknown",
      detail: `its benchmark uses no known harness. Time it:  ${rank} --bench ${quote(unread)}`,
    };
  if (obstacle && isBlind) return { word: "unknown", detail: obstacle.message };
  if (changes.length === 0) return { word: "unknown", detail: "nothing was measured" };

  // Memory and other costs are told too, but only speed answers the question, where there is any.
  const speeds = changes.some(({ mine }) => isSpeed(mine)) ? changes.filter(({ mine }) => isSpeed(mine)) : changes;
  const others = changes.filter((change) => !speeds.includes(change));
  const found = (wanted: string, among = speeds) => among.filter(({ finding }) => finding === wanted);
  const means = judges.flatMap(({ agent }) => {
    const lead = gaps.lead(candidate, baseline, agent);
    const isAlone = lead.side !== 0 && !lead.changes.some(({ finding }) => finding === "better" || finding === "worse");
    return isAlone ? { side: lead.side, text: meanText(lead) } : [];
  });
  const gains = found("better").length > 0 || means.some(({ side }) => side > 0);
  const loses = found("worse").length > 0 || means.some(({ side }) => side < 0);
  const [same, open] = [found("same").length, found("unsettled").length];
  const notRun = judges.reduce((sum, { not_run = [] }) => sum + not_run.length, 0);
  const lacking = missingParts(candidate.audit);
  const isProven = gains || loses;
  const costs = ["better", "worse"].flatMap((word) => listed(found(word, others), word).slice(0, 1));
  const parts = [
    ...listed(found("better"), "faster"),
    ...listed(found("worse"), "slower"),
    ...means.map(({ text }) => text),
    ...(isProven ? costs : []),
    same > 0 && (isProven ? `${count(same, "other")} the same` : speeds.length > 1 ? `${same} the same` : "the same"),
    open > 0 && speeds.length > 1 && `${open} unsettled`,
    notRun > 0 && `${notRun} not run`,
    lacking && `without ${lacking}`,
    ...(isProven ? [] : costs),
  ];
  const detail = parts.filter(Boolean).join(", ");
  const doubt = holds.find(({ kind }) => kind === "measurement" || kind === "held-out");
  if (gains && doubt) return { word: "unknown", detail: `${detail}. ${doubt.message}` };
  if (isProven) return { word: gains && loses ? "mixed" : gains ? "yes" : "no", detail };
  if (open + notRun === 0) return { word: lacking ? "unknown" : "no", detail };
  return {
    word: "unsettled",
    detail: [detail, moreRounds(gaps, candidate, baseline, rank)].filter(Boolean).join(". "),
  };
}
