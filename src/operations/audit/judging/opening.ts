// Someone who asks about one change gets a first estimate before its gates run, since those may take minutes.

import { isMeasurement } from "../../../judges/formats/index.ts";
import type { Judge } from "../../../judges/panel/panel.ts";
import { agentIn, gaveNoResult } from "../../../verdict/audited.ts";
import { decide } from "../../../verdict/decide.ts";
import { doubtIn, type Runner, sample } from "../../../verdict/schedule/index.ts";
import type { Judging } from "./judging.ts";
import { beginMeasuring, loneRef } from "./measure.ts";
import { judgesBefore } from "./order.ts";
import type { Side } from "./side.ts";

const OPENING_MS = 15_000;

/** Gives the function to call once the gates have run, which drops the estimate if it lacked something that they make. */
export async function open(
  judging: Judging,
  runner: Runner<Side>,
  sides: Side[],
  judges: Judge[],
): Promise<() => void> {
  const ref = loneRef(sides);
  const judge = judges.find(isMeasurement);
  const before = judge ? judgesBefore(judges, judge) : [];
  const lacks = ({ name }: Judge): boolean => sides.some(({ audit }) => !agentIn(audit, name));
  if (!ref || !judge || judge.samples || !before.some(lacks) || !lacks(judge)) return () => {};

  judging.standAlone.add(judge.name);
  const missing = sides.map(({ missing }) => missing.length);
  const sampling = await beginMeasuring(judging, runner, { ...judge, retries: 0 }, sides, true);
  const hasFailed = sides.some(({ audit }) => {
    const result = agentIn(audit, judge.name);
    return !result || gaveNoResult(result) || result.broken?.length;
  });
  if (sampling && !hasFailed)
    await sample(runner, { ...sampling, judge, pace: { allMs: OPENING_MS, realMs: OPENING_MS } }, (patience) =>
      doubtIn(decide([ref], ref.start), judge.name, patience, true),
    );

  const drop = (): void => {
    judging.standAlone.delete(judge.name);
    sides.forEach((side, n) => {
      side.audit.agents = side.audit.agents.filter(({ agent }) => agent !== judge.name);
      if (hasFailed) side.missing.length = missing[n] ?? 0;
      for (const one of [side, judging.borrowers.get(side) ?? side]) judging.ranIn(one).delete(judge.name);
    });
  };
  if (hasFailed) drop();
  // A detected benchmark builds what it needs, but a written panel may count on its order.
  const hasLacked = ({ audit }: Side): boolean =>
    before.some(({ name }) => {
      const { builds, rewrote = {} } = agentIn(audit, name) ?? {};
      return Object.keys(rewrote).length > 0 || (builds !== false && judging.panel.files.length > 0);
    });
  return () => {
    if (sides.some(hasLacked)) drop();
  };
}
