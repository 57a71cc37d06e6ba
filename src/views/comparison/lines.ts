// The lines under a comparison's table.
import type { Comparison } from "../../ledger/schemas/comparison.ts";

/** Risks that the two lines for one ref, or a hold beside them, already tell. */
const TOLD_IN_THE_ANSWER =
  / is worse than the baseline on | has a critical issue: |^The baseline has no result from |To see it, run on each side/;

/** It was said after the first run, and its advice cannot change a yes. */
const TIMED_WHOLE = / so the whole command is timed/;

export function verdictLines({
  winner,
  recommendation,
  advice,
  key_difference,
  risks,
  holds = [],
  failed = [],
  judges,
  branches,
  answer,
}: Comparison) {
  const { finding } = branches.find(({ name }) => name === winner) ?? {};
  const hasNoGain = finding === "worse" || finding === "same";
  const doubt = hasNoGain ? ", but it does not beat the baseline" : ", but not a clear one";
  const decisive = judges
    .filter((row) => row.weight > 0 && row.gap === "decisive" && row.winner === winner)
    .map(({ name }) => name);
  const isNeedless = (risk: string): boolean =>
    answer !== undefined && (TOLD_IN_THE_ANSWER.test(risk) || (answer.faster.word === "yes" && TIMED_WHOLE.test(risk)));
  const isAnswered = (text: string): boolean =>
    Object.values(answer ?? {}).some(({ detail }) => detail.includes(text.replace(/^[\w-]+: /, "")));
  return {
    winner: winner === null ? "none" : `${winner}${recommendation === "continue" ? doubt : ""}`,
    why:
      key_difference &&
      `${key_difference}${decisive.length > 0 ? `; decisive on ${decisive.slice(0, 8).join(", ")}` : ""}`,
    notes: [
      ...failed.map(({ name, reason }) => ["Failed", `${name} could not be judged. ${reason}`]),
      ...holds.map(({ kind, message, allowed }) => ["Hold", `${kind}${allowed ? " (allowed)" : ""}: ${message}`]),
      ...branches
        .flatMap(({ unchecked = [] }) => unchecked)
        .filter(({ message }) => !holds.some((hold) => hold.message === message))
        .map(({ message }) => ["Note", message]),
      ...risks.filter((risk) => !isNeedless(risk)).map((risk) => ["Risk", risk]),
    ].filter(([, text = ""]) => !isAnswered(text)) as [label: string, text: string][],
    verdict: `${recommendation}: ${advice}`,
  };
}

/** The two lines that answer for one ref; for any other comparison, none. */
export const answerLines = ({ answer }: Comparison) =>
  Object.entries(answer ? { Faster: answer.faster, Works: answer.works } : {}).map(([label, { word, detail }]) => ({
    label,
    word,
    text: detail ? `${word}: ${detail}` : word,
  }));
