// When rounds on a shared core tell the truth about running alone.
//
// Such a round compares processor time. Alone, a run takes its processor time, divided among its threads, plus the
// time that it waits. So the two agree if both sides wait and use threads alike.

import { mean, median, sampleStandardDeviation } from "simple-statistics";
import type { AgentResult, Used } from "../../ledger/schemas/audit.ts";

/** A shorter run is mostly the start of a process, and too short for the clock that counts processor time. */
const LEAST_CPU_MS = 30;

/** Runtimes compile and collect garbage on other threads. That stays under two cores. */
const MOST_THREADS = 1.8;

/** Waiting, as a share of processor time. */
const MOST_IDLE = 0.35;

/** The sides' waiting or threads may differ by this much of a run, or by half of the change if that is more. */
const ALLOWED_DIFFERENCE = 0.01;

/** A runtime's own threads make their count noisy, so a difference in it counts from this many standard errors, or this size. */
const BEYOND_NOISE = 2.5;
const PLAIN_DIFFERENCE = 0.2;

const usedIn = ({ used = [] }: AgentResult, seeds: number[]): Used[] => used.filter(({ seed }) => seeds.includes(seed));

/** As a share of processor time. A busy disk adds to some runs, so it is taken from the quieter ones. */
const waitingIn = (used: Used[]): number =>
  used.map(({ idle_ms, cpu_ms }) => idle_ms / cpu_ms).sort((a, b) => a - b)[Math.floor(used.length / 3)] as number;

/** Whether its runs with these seeds kept about one core busy. */
export function keepsOneCoreBusy(result: AgentResult, seeds: number[]): boolean {
  const used = usedIn(result, seeds);
  const typical = (read: (one: Used) => number): number => median(used.map(read));
  return (
    used.length > 0 &&
    !result.runs_alone &&
    typical(({ cpu_ms }) => cpu_ms) >= LEAST_CPU_MS &&
    typical(({ threads }) => threads) <= MOST_THREADS &&
    waitingIn(used) <= MOST_IDLE
  );
}

/** Whether a `gain` in processor time would be the same gain in time alone, as far as the rounds with these seeds show. */
export function carriesOver(mine: AgentResult, theirs: AgentResult, seeds: number[], gain: number): boolean {
  if (![mine, theirs].every((result) => keepsOneCoreBusy(result, seeds))) return false;
  const allowed = Math.max(ALLOWED_DIFFERENCE, Math.abs(gain) / 2);
  const [own, other] = [usedIn(mine, seeds), usedIn(theirs, seeds)];
  if (Math.abs(waitingIn(own) - waitingIn(other)) > allowed) return false;
  const threads = new Map(other.map(({ seed, threads }) => [seed, threads]));
  const gaps = own.map((one) => Math.log(one.threads / (threads.get(one.seed) ?? Number.NaN))).filter(Number.isFinite);
  const error = gaps.length > 1 ? sampleStandardDeviation(gaps) / Math.sqrt(gaps.length) : Infinity;
  const limit = Math.min(PLAIN_DIFFERENCE, Math.max(allowed, BEYOND_NOISE * error));
  return gaps.length > 0 && Math.abs(mean(gaps)) <= limit;
}
