// Whether a round's sides run one after the other, or together on one core.

import { isSpeed } from "../../base/text/changes.ts";
import type { AgentResult } from "../../ledger/schemas/audit.ts";
import type { Audited } from "../audited.ts";
import type { MeasuredChange } from "../findings/lead.ts";
import { keepsOneCoreBusy } from "../findings/sharing.ts";
import { namesIn, resultOf, type Sampling } from "./sampling.ts";

/** With more, each waits so long for its turn that they no longer meet the same noise. */
const MOST_SIDES = 5;

/** A gain of this size in every round is soon proven in turns, which also give the values that are shown. */
const PLAIN_GAIN = Math.log(1.25);

/** Rounds alone go on, ever more rarely, to check that the shared ones still tell the truth. */
const aloneFor = (shared: number): number => 2 + Math.floor(Math.sqrt(shared / 3));

/** Most of a suite's benchmarks never look like a change, so shared rounds sort them before any is run alone again. */
const SORTING_ROUNDS = 6;
const FEW = 3;

export const sharedRoundsOf = ({ measurements = [] }: AgentResult): number =>
  measurements.reduce((most, { shared }) => Math.max(most, shared?.seeds.length ?? 0), 0);

/** `change` is the most promising of those in doubt. */
export function goesTogether({ judge }: Sampling, sides: Audited[], change: MeasuredChange | undefined): boolean {
  const results = sides.map((side) => resultOf(side, judge));
  const isBusy = ({ measurements = [] }: AgentResult, n: number): boolean =>
    measurements.some((one) => isSpeed(one) && keepsOneCoreBusy(results[n] as AgentResult, one.seeds));
  if ((judge.pairing ?? "turns") === "turns" || sides.length < 2 || sides.length > MOST_SIDES) return false;
  if (!results.every(isBusy) || (change && !change.mayShare)) return false;
  if (!change) return judge.pairing === "together";
  const [alone, shared] = [[...change.gains.values()], change.together?.size ?? 0];
  if (judge.pairing === "together") return alone.length >= aloneFor(shared) - 1;
  if (shared < SORTING_ROUNDS && namesIn(sides, judge).length > FEW) return true;
  const isPlain = [1, -1].some((side) => alone.every((gain) => side * gain > PLAIN_GAIN)) && shared === 0;
  return alone.length >= aloneFor(shared) && !isPlain;
}
