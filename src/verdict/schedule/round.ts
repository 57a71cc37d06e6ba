// Running one round: its warm-up, its order and its retries.

import { shuffle, sum } from "simple-statistics";
import { type Audited, hasResult } from "../audited.ts";
import { isLong } from "./cost.ts";
import { sharedRoundsOf } from "./pairing.ts";
import type { Round } from "./plan.ts";
import { onlyFor, type Pass, record, recordShared } from "./record.ts";
import type { Order, Run, Runner } from "./runner.ts";
import { leftFor, resultOf, roundsSoFar, type Sampling } from "./sampling.ts";

const SEEDS = 2 ** 31 - 1;

const newSeed = ({ random }: Pick<Runner<Audited>, "random">): number => 1 + Math.floor(random() * SEEDS);

/** A first run that takes this many times as long as another side's may have filled a cache for it. */
const SLOW_START = 1.1;

/** A crash is tried again. A timeout, a missing program, a model's failure and output that was never read are not. */
async function runWithRetries<S extends Audited>(
  runner: Runner<S>,
  side: S,
  order: Order,
): Promise<Run & { allMs: number }> {
  const { run: command, retries } = order.judge;
  let run = await runner.run(side, order);
  let allMs = run.ms;
  const mayPass = ({ hopeless, timedOut, unread }: NonNullable<Run["failure"]>): boolean =>
    !hopeless && !timedOut && (!unread || hasResult(resultOf(side, order.judge)));
  for (let tries = 0; run.failure && mayPass(run.failure) && command && tries < retries; tries++) {
    const note = `crashed in one run, and was tried again: it ${run.failure.failure}`;
    run = await runner.run(side, order);
    allMs += run.ms;
    if (run.reading) run.reading.note ??= note;
  }
  return { ...run, allMs };
}

/** Runs these sides one after the other, with one seed, and charges that to the budget. */
async function runInOrder<S extends Audited>(
  runner: Runner<S>,
  sampling: Sampling<S>,
  round: Round<S>,
  title: string,
): Promise<Pass<S>> {
  const { judge } = sampling;
  // A suite's batches are parts of one round.
  const [begun] = round.sides.filter((side) => round.isBatch && !side.isBaseline).map((side) => resultOf(side, judge));
  const seed = begun?.measurements?.[0]?.seeds[0] ?? newSeed(runner);
  const runs = new Map<S, Run>();
  let ms = 0;
  for (const side of round.sides) {
    const leftMs = leftFor(sampling) - ms;
    const only = onlyFor(side, judge, round);
    if (only?.length === 0) continue;
    // What a batch costs is a guess, and only one benchmark may overrun the budget.
    const limitMs = round.isBatch && sampling.rounds === undefined && only?.[1] ? Math.max(1, leftMs) : Infinity;
    const run = await runWithRetries(runner, side, { judge, seed, only, limitMs, title, leftMs });
    runs.set(side, run);
    ms += run.allMs;
    if (run.failure?.outOfBudget) break;
  }
  return { ...round, seed, runs, ms };
}

/** With one sample, a baseline that filled the caches for the others would lose by it. So it runs again, in a new checkout. */
async function withBaselinesAgain<S extends Audited>(
  runner: Runner<S>,
  sampling: Sampling<S>,
  pass: Pass<S>,
): Promise<Pass<S>> {
  const quickest = Math.min(...[...pass.runs].map(([side, { ms }]) => (side.isBaseline ? Infinity : ms)));
  const runs = new Map(pass.runs);
  for (const [side, first] of pass.runs) {
    if (!side.isBaseline || !first.reading || first.ms <= SLOW_START * quickest) continue;
    const order = {
      judge: sampling.judge,
      seed: pass.seed,
      only: pass.only,
      limitMs: Infinity,
      title: "again",
      leftMs: Infinity,
    };
    for (const copy of await runner.ready([runner.copy(side, "warm")], sampling.judge)) {
      const again = await runner.run(copy, order);
      if (again.reading) runs.set(side, again);
    }
  }
  return { ...pass, runs };
}

const failedIn = <S extends Audited>({ runs }: Pass<S>): S[] =>
  [...runs].flatMap(([side, { failure }]) => (failure ? [side] : []));

async function runInTurns<S extends Audited>(
  runner: Runner<S>,
  sampling: Sampling<S>,
  round: Round<S>,
): Promise<boolean> {
  const { judge } = sampling;
  // The baseline warms up first, so that it pays for filling the caches that all share.
  let cold = round.sides
    .filter((side) => runner.isCold(side, judge))
    .sort((a, b) => Number(b.isBaseline ?? false) - Number(a.isBaseline ?? false));
  let { sides } = round;
  let warmUp: Pass<S> | undefined;
  const isOnlyLook = sampling.rounds === 1 && !judge.samples;
  for (let n = 0; n < judge.warmup && cold.length > 0 && !isOnlyLook; n++) {
    const pass = await runInOrder(runner, sampling, { ...round, sides: cold }, "warm-up");
    const costs = [...pass.runs.values()].map(({ ms }) => ms);
    const isTooDear = costs.some((ms) => isLong(sampling, ms)) || pass.ms + sum(costs) > leftFor(sampling);
    if (cold.length === round.sides.length && isTooDear)
      return record(sampling, judge.samples === 1 ? await withBaselinesAgain(runner, sampling, pass) : pass, {
        isCold: true,
      });
    const failed = failedIn(pass);
    if (failed.length > 0 && round.only) return record(sampling, pass, { isCold: true });
    if (failed.length > 0)
      record(sampling, { ...pass, runs: new Map([...pass.runs].filter(([side]) => failed.includes(side))), ms: 0 });
    warmUp = { ...(warmUp ?? pass), ms: (warmUp?.ms ?? 0) + pass.ms };
    [sides, cold] = [sides, cold].map((list) => list.filter((side) => !failed.includes(side))) as [S[], S[]];
  }
  const number = roundsSoFar(sampling) + 1;
  const pass = await runInOrder(
    runner,
    sampling,
    { ...round, sides: shuffle(sides, runner.random) },
    `round ${number}`,
  );
  const worksOnce = warmUp && number === 1 && sides.length > 0 && failedIn(pass).length === sides.length;
  if (warmUp && worksOnce) return record(sampling, warmUp, { isCold: true, isLast: true });
  return record(sampling, { ...pass, ms: pass.ms + (warmUp?.ms ?? 0) }, { warmUp });
}

async function runShared<S extends Audited>(
  runner: Runner<S>,
  sampling: Sampling<S>,
  round: Round<S>,
): Promise<boolean> {
  const { judge } = sampling;
  const sides = shuffle(round.sides, runner.random);
  const number = 1 + Math.max(...sides.map((side) => sharedRoundsOf(resultOf(side, judge))));
  const seed = newSeed(runner);
  const order = {
    judge,
    seed,
    only: round.only,
    limitMs: Infinity,
    title: `shared round ${number}`,
    leftMs: leftFor(sampling),
  };
  recordShared(sampling, sides, await runner.runTogether(sides, order), seed);
  return true;
}

/** Runs a round, after a warm-up of the sides that need one, and adds it to their results. False if the budget cut it short. */
export async function takeRound<S extends Audited>(
  runner: Runner<S>,
  sampling: Sampling<S>,
  round: Round<S>,
): Promise<boolean> {
  const sides = await runner.ready(round.sides, sampling.judge);
  // A checkout that is new gets its warm-up first, in a round of the usual kind.
  const isShared = round.isShared && !sides.some((side) => runner.isCold(side, sampling.judge));
  return runner.alone(() => (isShared ? runShared : runInTurns)(runner, sampling, { ...round, sides }));
}
