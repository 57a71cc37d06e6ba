// The scheduler's runner in the product: it gives it processes.
import { randomInt } from "node:crypto";
import { settleAll } from "../../../base/concurrency.ts";
import { type Seat, shareCore } from "../../../base/process/sharing.ts";
import { isFailure } from "../../../judges/run.ts";
import { agentIn } from "../../../verdict/audited.ts";
import type { Order, Run, Runner } from "../../../verdict/schedule/index.ts";
import type { Judging } from "./judging.ts";
import { type Side, variantOf } from "./side.ts";

const RANDOM_STEPS = 2 ** 47;

/** A side's place on a core, and all who are on it. */
interface Shared {
  seat: Seat;
  sides: Side[];
}

/** Coarse, since a log gets a line whenever it changes. */
function leftText(ms: number): string {
  const seconds = Math.max(10, 10 * Math.ceil(ms / 10_000));
  return Number.isFinite(ms) ? `, at most ${seconds < 60 ? `${seconds}s` : `${Math.ceil(seconds / 60)}m`} left` : "";
}

/** `judgingOf` gives what holds a side's checkout, where that is not `judging`. */
export function runnerFor(judging: Judging, judgingOf = (_: Side): Judging => judging): Runner<Side> {
  const { suites, project, options } = judging;

  const asMeasured = (side: Side): Side =>
    (side.audit.agents.some(({ borrowed }) => borrowed) && judging.borrowers.get(side)) || side;

  async function run(own: Side, { judge, seed, only, title, leftMs, limitMs }: Order, shared?: Shared): Promise<Run> {
    const total = judge.samples ? `/${judge.samples}` : "";
    project.report.progress(judge.name, `sampling${leftText(leftMs)}`, `${title}${total}: ${own.name}`);
    const side = judging.standIn(own, judge);
    const bounded = {
      ...judge,
      run: suites.commandFor(side, judge, only, shared?.sides),
      timeout: Math.min(judge.timeout, limitMs),
    };
    const started = performance.now();
    const result = await judgingOf(side).run(side, bounded, seed, shared?.seat);
    const run = { ms: performance.now() - started, log: judgingOf(side).logOf(side, judge) };
    // Finding a way that works, and building for it, happens once, and says nothing of what a round will cost.
    if (!isFailure(result)) return { ...run, ms: (result.way && result.ms) || run.ms, reading: result };
    if (result.notFound && !only) side.missing.push(`${judge.name} ${result.failure}`);
    return { ...run, failure: { ...result, outOfBudget: result.timedOut && limitMs < judge.timeout } };
  }

  return {
    isInPlace: options.inPlace ?? false,
    run,
    async runTogether(sides, order) {
      const core = await shareCore(project.env, sides.length, order.seed);
      const judge = { ...order.judge, timeout: sides.length * order.judge.timeout };
      const runs = core.seats.map((seat, n) =>
        run(sides[n] as Side, { ...order, judge }, { seat, sides }).finally(seat.leave),
      );
      return settleAll(runs).finally(core.close);
    },
    async ready(sides, judge) {
      for (const holder of new Set(sides.map(judgingOf)))
        await holder.prepare(
          sides.filter((side) => judgingOf(side) === holder).map((side) => judging.standIn(side, judge)),
        );
      const ready = sides.filter(this.canRun);
      // A trial's own judges have run in the order that suits it.
      for (const side of ready)
        if (options.catchesUp !== false && this.isCold(side, judge))
          await judging.catchUp(judging.standIn(side, judge), judge);
      await settleAll(ready.map((side) => judgingOf(side).build(judging.standIn(side, judge), judge)));
      return ready;
    },
    canRun: (side) => !judgingOf(side).unready.has(side),
    isCold: (side, judge) => !judgingOf(side).ranIn(judging.standIn(side, judge)).has(judge.name),
    canNarrow(sides, judge, names) {
      const harness = sides.map(({ audit }) => agentIn(audit, judge.name)?.harness).find(Boolean);
      if (harness) suites.harnesses.set(judge.name, harness);
      return suites.narrowed(judge, names) !== undefined;
    },
    copy(side, purpose, inPlaceOf) {
      const copy = variantOf(side, purpose, asMeasured(side).commit);
      if (inPlaceOf) judging.handOver(asMeasured(inPlaceOf), copy);
      return copy;
    },
    alone: (work) => judging.alone(work),
    random: () => randomInt(RANDOM_STEPS) / RANDOM_STEPS,
  };
}
