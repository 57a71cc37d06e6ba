// The judges that run in rounds: which sides and suites they run for, and how long someone who waits is kept waiting.

import { isMeasurement } from "../../../judges/formats/index.ts";
import type { Judge } from "../../../judges/panel/panel.ts";
import { isAnotherParts } from "../../../judges/panel/shard.ts";
import { matching } from "../../../judges/suites/index.ts";
import { agentIn, hasResult } from "../../../verdict/audited.ts";
import { Gaps } from "../../../verdict/gaps.ts";
import { setResult, skippedResult } from "../../../verdict/results.ts";
import {
  beginSampling,
  hasProvenTiming,
  type Pace,
  type Runner,
  type Sampling,
  sample,
} from "../../../verdict/schedule/index.ts";
import { lendNew } from "./borrow.ts";
import type { Judging } from "./judging.ts";
import type { Side } from "./side.ts";

/** A panel's measurements share the first two. What looks real is rare enough to get the last in each. */
const AWAITED_MS = { answered: 45_000, all: 120_000, real: 240_000 };

/** The least that one judge gets of that, as a share. */
const LEAST_SHARE = 1 / 6;

/** The one ref that is being asked about, if there is no other candidate. */
export function loneRef(sides: Side[]): Side | undefined {
  const [only, other] = sides.filter(({ isBaseline }) => !isBaseline);
  return !other && only?.candidate.role === "ref" && only.start && !only.isVariant ? only : undefined;
}

/** A budget or a number of samples that someone has chosen is kept to. */
function paceFor({ options, panel }: Judging, { budget, samples }: Judge, ref: Side | undefined): Pace | undefined {
  if (options.budget || samples || (budget && panel.files.length > 0)) return undefined;
  const share = Math.max(LEAST_SHARE, 1 / panel.judges.filter(isMeasurement).length);
  const isSo = (): boolean => ref?.start !== undefined && hasProvenTiming(new Gaps([ref], ref.start), ref, ref.start);
  const answered = { ms: share * AWAITED_MS.answered, isSo };
  return options.isAwaited ? { allMs: share * AWAITED_MS.all, realMs: AWAITED_MS.real, answered } : undefined;
}

/** Whether `--only` matches nothing in this judge's list, and something in another judge. */
async function isLeftOut({ suites, panel }: Judging, sides: Side[], judge: Judge): Promise<boolean> {
  const hasMatch = async (one: Judge): Promise<boolean | undefined> => {
    if (!one.only) return true;
    for (const side of sides.toReversed()) {
      const listed = await suites.of(side, one);
      if (!listed) return undefined;
      if (matching(listed, one.only).length > 0) return true;
    }
    return false;
  };
  if ((await hasMatch(judge)) !== false) return false;
  for (const other of panel.judges.filter(isMeasurement)) if ((await hasMatch(other)) !== false) return true;
  return false;
}

export const isUnread = (sides: Side[], { name }: Judge): boolean =>
  sides.every(({ audit }) => agentIn(audit, name)?.unread);

/** Gives each of these sides a first result, and takes up those that they have. Undefined if there is nothing to run. */
export async function beginMeasuring(
  judging: Judging,
  runner: Runner<Side>,
  judge: Judge,
  sides: Side[],
  compares: boolean,
  only?: string[],
): Promise<Sampling<Side> | undefined> {
  const { options, project } = judging;
  const ref = compares && isMeasurement(judge) ? loneRef(sides) : undefined;
  const isNew = sides.some(({ audit }) => !agentIn(audit, judge.name) || agentIn(audit, judge.name)?.skipped);
  if (
    isAnotherParts(judge) ||
    (judging.standAlone.has(judge.name) && isUnread(sides, judge)) ||
    (ref && ref.files === ref.start?.files) ||
    (isNew && judge.only && (await isLeftOut(judging, sides, judge)))
  ) {
    for (const side of sides) if (!agentIn(side.audit, judge.name)) setResult(side, skippedResult(judge));
    return undefined;
  }
  const machine = await project.ledger.machine();
  const sampling = beginSampling(judge, sides, {
    budget: options.budget,
    compares,
    machine,
    pace: paceFor(judging, judge, ref),
  });
  sampling.only = only;
  const firstRuns = () => sample(runner, sampling);
  const result = ref && agentIn(ref.audit, judge.name);
  if (ref && result && !hasResult(result) && judge.format === "bench") await lendNew(judging, judge, ref, firstRuns);
  await firstRuns();
  return sampling;
}
