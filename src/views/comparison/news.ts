// What is worth a line in a log while a ranking goes on.
import { estimateText, isSpeed, withoutRepeatedRates } from "../../base/text/changes.ts";
import { some } from "../../base/text/words.ts";
import type { Comparison } from "../../ledger/schemas/comparison.ts";

/** Each piece of news has a key that stays the same while its figures move, so that it is told once. */
export function newsIn({ judges, branches }: Comparison): Map<string, string> {
  const news = new Map<string, string>();
  for (const judge of judges) {
    branches.forEach(({ name: candidate }, n) => {
      const whose = branches.length > 1 ? ` for ${candidate}` : "";
      const rows = withoutRepeatedRates(judge.measurements ?? []).flatMap((row) => {
        const { change = null, interval = null, finding, rounds = 0 } = row.cells[n] ?? {};
        return change === null
          ? []
          : { ...row, change, finding, rounds, text: `${row.name} ${estimateText(change, interval, row)}` };
      });
      const largest = (rows.some(isSpeed) ? rows.filter(isSpeed) : rows).toSorted(
        (a, b) => Math.abs(Math.log1p(b.change)) - Math.abs(Math.log1p(a.change)),
      );
      if (rows.length > 0)
        news.set(
          `${judge.name} ${n}`,
          `${judge.name}: first estimate${whose}: ${some(
            largest.map(({ text }) => text),
            2,
          )}${rows.every(({ rounds }) => rounds < 2) ? " (from one round, so it may be far off)" : ""}`,
        );
      for (const { name, finding, text } of rows.filter(
        (row) => row.finding !== "unsettled" && (row.finding !== "same" || isSpeed(row)),
      ))
        news.set(
          `${judge.name} ${n} ${name} ${finding}`,
          `${judge.name}: settled${whose}: ${finding === "same" ? `${name} is the same` : text}`,
        );
    });
  }
  return news;
}
