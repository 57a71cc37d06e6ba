// The scheduler: what to run next, and when to stop. It is the one loop behind `rank`, `trim` and the simulation.
//
// `sample.ts` runs one judge's rounds. Before each, `plan.ts` looks at the results so far, and gives either a round
// or one of the reasons to stop that `Stop` lists. It asks a question to learn what is still in doubt: for a
// verdict that is `doubt.ts`, which says what matters, and `stats/outlook.ts`, which says when to give up.
// `explore.ts` takes a long suite a few benchmarks at a time.
// `pairing.ts` says when the sides share a core.
// `settle.ts` does this for all of a panel's judges, and then has the leader checked again (`recheck.ts`).
//
// Nothing here starts a process, reads a clock or draws a random number: a `Runner` does, and is given as an argument.

export { type Doubt, doubtIn, hasProvenTiming } from "./doubt.ts";
export type { Listing, Order, Run, Runner } from "./runner.ts";
export { sample } from "./sample.ts";
export { beginSampling, type Pace, resultOf, type Sampling } from "./sampling.ts";
export { type Settling, settle } from "./settle.ts";
