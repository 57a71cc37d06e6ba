// One judge's rounds: each runs the candidates in doubt once, alone and in random order. `verdict/next.ts` says who they are.
import { randomInt } from "node:crypto";
import { shuffle } from "simple-statistics";
import { narrowed } from "../../../judges/formats/bench/index.ts";
import type { Reading } from "../../../judges/formats/reading.ts";
import type { Judge } from "../../../judges/panel/panel.ts";
import { type Failure, isFailure } from "../../../judges/run.ts";
import type { AgentResult } from "../../../ledger/schemas/audit.ts";
import { agentIn, hasResult } from "../../../verdict/audited.ts";
import type { Decision } from "../../../verdict/decide.ts";
import { nextRound, patienceFor, type Round } from "../../../verdict/next.ts";
import { emptyResult, failedResult, withRun } from "../../../verdict/results.ts";
import type { Judging } from "./judging.ts";
import { isBaseline, type Side, setResult } from "./side.ts";

export const BUDGET_MS = 10 * 60_000;

/** The rounds that prove a large change on a noisy machine. */
const ENOUGH_ROUNDS = 10;

/** With nothing to compare: enough to see whether a value repeats. A harness has repeated itself already. */
const LONE_SAMPLES: Record<string, number> = { time: 10, metric: 5 };

const seedsOf = (agent: AgentResult | undefined): number[] =>
  agent?.measurements?.reduce((most, { seeds }) => (seeds.length > most.length ? seeds : most), [] as number[]) ?? [];

function timeText(ms: number): string {
  const seconds = Math.max(10, 10 * Math.ceil(ms / 10_000));
  return seconds < 60 ? `${seconds}s` : `${Math.ceil(seconds / 60)}m`;
}

interface Runs {
  seed: number;
  runs: { side: Side; result: Reading | Failure; ms: number }[];
}

export class Rounds {
  /** Each side's first run in this checkout. */
  private readonly warm = new Map<Side, Reading | undefined>();
  private readonly budget: number;
  private spent = 0;
  private patience = 0;
  /** What one run takes. */
  private pace = 0;
  /** How many measurements that run was narrowed to. */
  private breadth: number | undefined;
  /** What a measurement took, on average, when the whole suite last ran. */
  private average = 0;
  private number = 0;
  private mayNarrow = true;
  private canRepeat = true;

  /** Without `compares` there is no verdict to settle, and so the number of samples is fixed. */
  constructor(
    private readonly judging: Judging,
    private readonly judge: Judge,
    private readonly sides: Side[],
    private readonly compares: boolean,
  ) {
    this.budget = judging.options.budget ?? judge.budget ?? (judge.samples ? Infinity : BUDGET_MS);
  }

  private resultOf(side: Side): AgentResult | undefined {
    return agentIn(side.audit, this.judge.name);
  }

  private get working(): Side[] {
    return this.sides.filter(
      (side) => hasResult(this.resultOf(side) as AgentResult) && !this.judging.unready.has(side),
    );
  }

  /** Takes up the rounds that all sides share, or else starts again. Where their number is fixed, it runs them all. */
  async start(): Promise<void> {
    const { judge, sides, compares, judging } = this;
    const earlier = sides.map((side) => this.resultOf(side));
    const machine = await judging.project.ledger.machine();
    const seeds = earlier.map(seedsOf);
    const areShared =
      seeds.every(([first]) => first === seeds[0]?.[0]) && sides.every(({ audit }) => audit.machine === machine);
    if (earlier.every((result) => result && hasResult(result)) && (areShared || !compares)) return this.resume();

    for (const side of sides) {
      setResult(side, emptyResult(judge, judging.logOf(side, judge)));
      Object.assign(side.audit, { machine, confirmed: undefined });
    }
    const wanted = judge.samples ?? (compares ? 1 : (LONE_SAMPLES[judge.format] ?? 1));
    await this.round(await judging.prepare(sides));
    const isLong = !compares && !judge.samples && judge.format === "metric" && this.pace > this.budget / 10;
    for (let taken = 1; taken < wanted && !isLong && this.working.length > 0 && this.fits(this.working); taken++)
      await this.round(this.working);
  }

  private resume(): void {
    const earlier = this.sides.flatMap((side) => this.resultOf(side)?.sampling ?? []);
    const most = (key: "spent_ms" | "budget_ms" | "patience"): number => Math.max(0, ...earlier.map((one) => one[key]));
    const runs = this.sides.map((side) => seedsOf(this.resultOf(side)).length);
    this.spent = most("spent_ms");
    this.number = Math.max(...runs);
    this.pace = this.spent / runs.reduce((sum, taken) => sum + taken, 0) || 0;
    this.patience = this.budget > most("budget_ms") ? this.number + this.firstPatience() : most("patience");
    // Looking again with the same budget adds nothing.
    if (this.budget <= most("budget_ms") && earlier.some(({ spent_out }) => spent_out)) this.spent = Infinity;
  }

  private firstPatience(): number {
    const measurements = Math.max(...this.sides.map((side) => this.resultOf(side)?.measurements?.length ?? 0));
    return Math.ceil(patienceFor(measurements) * Math.max(1, Math.min(25, this.budget / BUDGET_MS)));
  }

  private fits(sides: Side[]): boolean {
    return this.canRepeat && this.spent + this.pace * sides.length <= this.budget;
  }

  /** The measurements for a round, whose pace it sets. A suite too long for its budget spends that on the largest changes. */
  private affordable(due: Side[], { only, largest }: Round): string[] | undefined {
    const all = this.namesIn(due).length;
    if (this.breadth === undefined) this.average = this.pace / all;
    // A run of a few quick ones does not make the rest affordable.
    const each = Math.max(this.average, this.pace / (this.breadth ?? all));
    const share = (this.budget - this.spent) / due.length / Math.max(2, ENOUGH_ROUNDS - this.number);
    const most = Math.max(1, Math.floor(share / each));
    const names = most < (only?.length ?? all) && largest.length > 0 ? largest.slice(0, most) : only;
    const isNarrowed = names !== undefined && this.judgeFor(due, names) !== this.judge;
    if (isNarrowed && names !== only) this.pace = Math.min(this.pace, each * names.length);
    this.breadth = isNarrowed ? names.length : undefined;
    return names;
  }

  /** Runs a further round if the verdict needs one and the budget allows it, and says whether it did. */
  async next(decision: Decision): Promise<boolean> {
    const round =
      this.judge.samples || !this.compares ? undefined : nextRound(decision, this.judge.name, this.patience);
    const due = this.working.filter((side) => isBaseline(side) || round?.candidates.includes(side));
    if (!round || due.length < 2) return false;
    const only = this.affordable(due, round);
    if (!this.fits(due)) {
      for (const side of due.filter(({ isNew }) => isNew)) this.note(side, true);
      return false;
    }
    await this.round(await this.judging.prepare(due), only);
    return true;
  }

  private note(side: Side, isSpent = false): void {
    const { spent, budget, patience } = this;
    if (!Number.isFinite(spent) || this.judge.samples) return;
    const sampling = { spent_ms: Math.round(spent), budget_ms: budget, patience, spent_out: isSpent || undefined };
    setResult(side, { ...(this.resultOf(side) as AgentResult), sampling });
  }

  private namesIn(sides: Side[]): string[] {
    return [...new Set(sides.flatMap((side) => this.resultOf(side)?.measurements ?? []).map(({ name }) => name))];
  }

  /** The judge, running only these of its measurements where its harness can be told so. */
  private judgeFor(sides: Side[], wanted: string[] | undefined): Judge {
    const { judge } = this;
    const all = this.namesIn(sides);
    const names = wanted && wanted.length < all.length ? wanted : judge.only ? all : [];
    const harness = sides.map((side) => this.resultOf(side)?.harness).find(Boolean);
    const run = this.mayNarrow && harness && names.length > 0 ? narrowed(judge.run ?? "", harness, names) : undefined;
    return run ? { ...judge, run } : judge;
  }

  /** One run, tried again if it crashes. */
  private async run(side: Side, judge: Judge, seed: number, what: string): Promise<Reading | Failure> {
    const left = Number.isFinite(this.budget) ? `, at most ${timeText(this.budget - this.spent)} left` : "";
    const total = judge.samples ? `/${judge.samples}` : "";
    this.judging.project.report.progress(judge.name, `sampling${left}`, `${what}${total}: ${side.name}`);
    const started = performance.now();
    let result = await this.judging.run(side, judge, seed);
    for (
      let tries = 0;
      isFailure(result) && !result.hopeless && !result.timedOut && judge.run && tries < judge.retries;
      tries++
    ) {
      const note = `crashed in one run, and was tried again: it ${result.failure}`;
      result = await this.judging.run(side, judge, seed);
      if (!isFailure(result)) result.note ??= note;
    }
    this.spent += performance.now() - started;
    return result;
  }

  /** A run of each side, in this order. A narrowed command that fails anywhere is given up. */
  private async runAll(sides: Side[], judge: Judge, what: string): Promise<Runs> {
    const seed = randomInt(1, 2 ** 31);
    const runs: Runs["runs"] = [];
    for (const side of sides) {
      const before = this.spent;
      const result = await this.run(side, judge, seed, what);
      this.mayNarrow &&= judge === this.judge || !isFailure(result);
      runs.push({ side, result, ms: this.spent - before });
    }
    this.pace = runs.reduce((sum, { ms }) => sum + ms, 0) / runs.length || 0;
    return { seed, runs: judge === this.judge || this.mayNarrow ? runs : [] };
  }

  private take({ seed, runs }: Runs, onlyFailures = false): void {
    const { judge, judging } = this;
    for (const { side, result } of runs) {
      if (isFailure(result)) {
        if (result.notFound) side.missing.push(`${judge.name} ${result.failure}`);
        setResult(side, failedResult(judge, judging.logOf(side, judge), result.failure));
      } else if (!onlyFailures) {
        const earlier = { ...(this.resultOf(side) as AgentResult), log: judging.logOf(side, judge) };
        setResult(side, withRun(earlier, judge, result, seed, this.warm.get(side)));
      }
    }
    if (onlyFailures) return;
    this.number++;
    this.patience ||= this.firstPatience();
    for (const { side } of runs) this.note(side);
  }

  private round(due: Side[], only?: string[]): Promise<void> {
    const judge = this.judgeFor(due, only);
    const isOneRun = !this.compares && !judge.samples && !LONE_SAMPLES[judge.format];
    const work = async (): Promise<void> => {
      let sides = due;
      let first: Runs | undefined;
      // The baseline warms up first, so that it pays for filling the caches that all share.
      let cold = due
        .filter((side) => !this.judging.ranIn(side).has(judge.name))
        .sort((a, b) => Number(isBaseline(b)) - Number(isBaseline(a)));
      for (const side of cold) await this.judging.catchUp(side, judge);
      for (let n = 0; n < judge.warmup && cold.length > 0 && !isOneRun; n++) {
        const warmUp = await this.runAll(cold, judge, "warm-up");
        for (const { side, result } of warmUp.runs)
          if (n === 0) this.warm.set(side, isFailure(result) ? undefined : result);
        const isLong = warmUp.runs.some(
          ({ ms }) => ms > Math.min(this.budget, judge.samples ? BUDGET_MS : Infinity) / 10,
        );
        if (cold.length === due.length && (isLong || !this.fits(due))) return this.take(warmUp);
        this.take(warmUp, true);
        first ??= warmUp;
        const failed = warmUp.runs.filter(({ result }) => isFailure(result)).map(({ side }) => side);
        [sides, cold] = [sides, cold].map((list) => list.filter((side) => !failed.includes(side))) as [Side[], Side[]];
      }
      const round = await this.runAll(shuffle(sides), judge, `round ${this.number + 1}`);
      // A command that works only once in a checkout still has that run to show.
      this.canRepeat = this.number > 0 || sides.length === 0 || round.runs.some(({ result }) => !isFailure(result));
      if (this.canRepeat || !first) return this.take(round);
      for (const { result } of first.runs)
        if (!isFailure(result)) result.note = "fails when it runs again in one checkout, so it has one sample";
      this.take(first);
    };
    return this.judging.alone(work);
  }
}
