// The statistics of comparing two candidates: samples in; an estimate, its interval, a finding and warnings out.
//
// Every value here is on a scale where more is better and a step means the same anywhere: as a rule, a logarithm.
// A gain is one candidate's value minus the other's in the same round.
//
//   summary.ts     how large a gain is            evidence.ts, rank-test.ts   whether it is luck
//   compare.ts     the finding                    outlook.ts                  whether more rounds could settle it
//   share.ts       how much of a gain is kept     thresholds.ts               every constant, with its reason
//   steer.ts       which half of a range to follow
//
// It imports nothing else of this project, and knows nothing of judges, units or processes.

export {
  type Assessment,
  compareExact,
  compareFixed,
  comparePaired,
  compareShared,
  compareUnpaired,
  type Finding,
  type Standard,
} from "./compare.ts";
export { isWorthPursuing, looksReal, promiseOf, roundsToSettle, standsOut } from "./outlook.ts";
export { isLost, MOST_CARE } from "./share.ts";
export { clarityOf, jumpsIn, losesMore, mayHold, noiseOf, toleranceFor } from "./steer.ts";
export { type Summary, summarize } from "./summary.ts";
export { DISPUTED_ODDS, FALSE_ALARM_RATE, MIN_GAIN, MIN_ROUNDS, ROUNDS_ALONE, STEERING } from "./thresholds.ts";
