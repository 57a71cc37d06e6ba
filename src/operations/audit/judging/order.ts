// The order in which a panel's judges run.
import { isMeasurement } from "../../../judges/formats/index.ts";
import type { Judge } from "../../../judges/panel/panel.ts";

export const hasRounds = (judge: Judge): boolean =>
  isMeasurement(judge) || (judge.samples !== undefined && judge.format !== "same");

/** The judges up to the last gate that measure nothing. They go first, since a fork that fails a gate is not sampled. */
export const gatesAndBefore = (judges: Judge[]): Judge[] =>
  judges
    .slice(0, judges.findLastIndex((judge) => judge.required && !isMeasurement(judge)) + 1)
    .filter((judge) => !isMeasurement(judge));

/** In order: runs of judges that run once, and single ones that run in rounds. */
export function stagesOf(judges: Judge[]): Judge[][] {
  const stages: Judge[][] = [];
  for (const judge of judges) {
    const last = stages.at(-1);
    if (last && ![judge, ...last].some(hasRounds)) last.push(judge);
    else stages.push([judge]);
  }
  return stages;
}

/** Those that run before this one, and so may build what it needs. All do before a held-out judge, and the gates before a probe. */
export function judgesBefore(judges: Judge[], { name, format, held_out }: Judge): Judge[] {
  const inOrder = [...new Set([...gatesAndBefore(judges), ...judges])];
  const at = inOrder.findIndex((judge) => judge.name === name);
  if (at >= 0) return inOrder.slice(0, at);
  return format === "same" && !held_out ? gatesAndBefore(judges) : inOrder;
}
