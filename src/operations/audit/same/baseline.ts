import type { Judge } from "../../../judges/panel/panel.ts";
import type { Judging } from "../judging/judging.ts";
import { asJudged } from "../judging/overlay.ts";
import { type Side, variantOf } from "../judging/side.ts";
import { ask, type SeedsCompared } from "./ask.ts";

const standIns = new WeakMap<Judging, Map<string, Side>>();

/** A side's baseline among `sides`. Where that is not being judged, it gets a checkout all the same. */
async function baselineFor(judging: Judging, side: Side, sides: Side[], base: string): Promise<Side> {
  if (side.start && sides.includes(side.start)) return side.start;
  const known = standIns.get(judging) ?? new Map<string, Side>();
  standIns.set(judging, known);
  const key = `${base} ${side.candidate.pinsFrom}`;
  if (!known.has(key)) {
    const commit = await asJudged(judging.project.git, judging.panel, base, side.candidate.pinsFrom);
    const standIn = { ...variantOf(side, "baseline", commit), name: "baseline", start: undefined, isBaseline: true };
    // These results say which judges build something.
    standIn.audit.agents = (side.start ?? side).audit.agents;
    known.set(key, standIn);
  }
  return known.get(key) as Side;
}

/** Makes a side and its baseline ready to run `judge`, and compares their answers. */
export async function askBeside(
  judging: Judging,
  side: Side,
  sides: Side[],
  judge: Judge,
  seeds: number[],
  needsSuccess = false,
): Promise<SeedsCompared> {
  const baseline = await baselineFor(judging, side, sides, side.audit.base ?? "");
  await judging.prepare([baseline, side]);
  const error = judging.unready.get(baseline) ?? judging.unready.get(side);
  if (error) return { seeds, unchecked: `a checkout could not be set up (${error.message.split("\n")[0]})` };
  for (const one of [baseline, side]) await judging.catchUp(one, judge, true);
  return ask(judging, { judge, side, baseline, tolerance: judge.tolerance, needsSuccess }, seeds);
}
