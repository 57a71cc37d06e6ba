export const HEAD = ["Work", "Against", "Work, ms", "Against, ms", "Ratio", "Goal"];

export function row(work: string, against: string, [mine = 0, theirs = 1]: number[], goal?: number): string[] {
  const verdict = goal === undefined ? "" : `${goal}${mine / theirs > goal ? " (missed)" : ""}`;
  return [work, against, mine.toFixed(0), theirs.toFixed(0), (mine / theirs).toFixed(2), verdict];
}
