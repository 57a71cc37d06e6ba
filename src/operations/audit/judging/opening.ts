// Someone who asks about one change gets a first estimate before its gates run, since those may take minutes.

import { isMeasurement } from "../../../judges/formats/index.ts";
import type { Judge } from "../../../judges/panel/panel.ts";
import { agentIn, gaveNoResult } from "../../../verdict/audited.ts";
import { decide } from "../../../verdict/decide.ts";
import { doubtIn, type Runner, sample } from "../../../verdict/schedule/index.ts";
import type { Judging } from "./judging.ts";
import { beginMeasuring, isUnread, loneRef } from "./measure.ts";
import { judgesBefore } from "./order.ts";
import type { Side } from "./side.ts";

/** A change that looks real is worth proving before the gates. */
const OPENING = { allMs: 15_000, realMs: 60_000 };

/** To be called once the gates have run. It drops the estimate if that lacked something that they make. */
type Review = () => void;

/** Takes the first measurement that can run before the gates. */
export async function open(judging: Judging, runner: Runner<Side>, sides: Side[], judges: Judge[]): Promise<Review> {
  for (const judge of judges.filter(isMeasurement)) {
    const review = await openWith(
      judging,
      runner,
      sides,
      judge,
      judgesBefore(judges, judge).filter((one) => !isMeasurement(one)),
    );
    if (review) return review;
  }
  return () => {};
}

/** Nothing, if the judge fails. */
async function openWith(
  judging: Judging,
  runner: Runner<Side>,
  sides: Side[],
  judge: Judge,
  before: Judge[],
): Promise<Review | undefined> {
  const ref = loneRef(sides);
  const lacks = ({ name }: Judge): boolean => sides.some(({ audit }) => !agentIn(audit, name));
  if (!ref || judge.samples || !before.some(lacks) || !lacks(judge)) return () => {};

  judging.standAlone.add(judge.name);
  const missing = sides.map(({ missing }) => missing.length);
  const sampling = await beginMeasuring(judging, runner, { ...judge, retries: 0 }, sides, true);
  // A detected benchmark builds what it needs, so after the gates it would print the same.
  if (judging.panel.files.length === 0 && isUnread(sides, judge)) return undefined;
  const hasFailed = sides.some(({ audit }) => {
    const result = agentIn(audit, judge.name);
    return !result || gaveNoResult(result) || result.broken?.length;
  });
  if (sampling && !hasFailed)
    await sample(runner, { ...sampling, judge, pace: OPENING }, (patience) =>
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
  if (hasFailed) {
    drop();
    return undefined;
  }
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
