// Runs in, a judge's part of an audit out.

import { median } from "simple-statistics";
import { verdictOf } from "../base/text/grades.ts";
import type { Measured, Reading } from "../judges/formats/reading.ts";
import type { Judge } from "../judges/panel/panel.ts";
import type { AgentResult, Measurement } from "../ledger/schemas/audit.ts";
import type { Audited } from "./audited.ts";
import { isMeasured } from "./audited.ts";
import { benchmarkNames, isBehind } from "./findings/benchmarks.ts";
import { namedAsIn } from "./findings/matching.ts";
import { gatesFailedIn, namesOf } from "./gates.ts";
import { ownOf } from "./parts.ts";
import { scored } from "./scoring.ts";
import { withUsage } from "./usage.ts";

/** A judge's result before it has run. */
export function emptyResult(judge: Judge, log: string): AgentResult {
  const { name, weight, format, required, noise, samples, min_gain, max_regression, best, pairing } = judge;
  return {
    agent: name,
    scores: { [name]: 0 },
    composite: 0,
    strengths: [],
    weaknesses: [],
    critical_issues: [],
    verdict: verdictOf(0),
    weight,
    format,
    required: required !== false,
    passed: false,
    noise: noise ?? 3,
    raw: { summary: "no result" },
    samples: [],
    log,
    rules: {
      samples,
      noise,
      min_gain,
      max_regression,
      pairing,
      bounded: best !== undefined || undefined,
      no_new_failures: required === "no-new-failures" || undefined,
    },
    measurements: [],
  };
}

export const failedResult = (judge: Judge, log: string, failure: string, cause?: string): AgentResult => ({
  ...emptyResult(judge, log),
  cause,
  critical_issues: [`${judge.name} ${failure}. Log: ${log}`],
});

export const skippedResult = (judge: Judge): AgentResult => ({
  ...emptyResult(judge, ""),
  log: undefined,
  passed: undefined,
  skipped: true,
  raw: { summary: "not measured" },
});

/** How a run was taken. */
interface Taken {
  seed: number;
  ms?: number;
  /** What it was narrowed to. */
  only?: string[];
  /** It was the first in its checkout, and its round was not in random order. */
  isCold?: boolean;
  /** The benchmarks that this side has only on loan. */
  lent?: string[];
  /** The warm-up before it. */
  first?: Reading;
}

function withSample(earlier: Measurement[], judge: Judge, given: Measured[], taken: Taken): Measurement[] {
  const found = namedAsIn(earlier, given);
  const { seed, ms, only, isCold } = taken;
  const byName = new Map(earlier.map((one) => [one.name, one]));
  const firstOf = new Map(namedAsIn(found, taken.first?.measurements ?? []).map(({ name, value }) => [name, value]));
  const run_ms =
    ms !== undefined && (only || Math.max(found.length, earlier.length) > 1)
      ? Math.round(ms / new Set(benchmarkNames(found).values()).size)
      : undefined;
  for (const { name, id, loose, value, unit = null, goal, printed } of found) {
    // A panel's bare `metric` is documented to be better if lower.
    const isOpen = judge.format === "bench" || (judge.format === "metric" && unit !== null);
    const guessed = (isOpen && !goal && unit !== "ns" && !judge.hasGoal) || undefined;
    const lent = taken.lent?.some((one) => isBehind(one, name)) || undefined;
    const known: Measurement = byName.get(name) ?? {
      name,
      id: id === name ? undefined : id,
      loose,
      guessed,
      lent,
      unit,
      goal: goal ?? judge.goal,
      value,
      samples: [],
      seeds: [],
    };
    const samples = [...known.samples, value];
    byName.set(name, {
      ...known,
      value: median(samples),
      samples,
      seeds: [...known.seeds, seed],
      cold: isCold ? [...(known.cold ?? []), seed] : known.cold,
      first: known.first ?? firstOf.get(name) ?? value,
      printed: known.printed ?? printed,
      // In a narrow run, the harness's own start is shared among fewer benchmarks.
      run_ms: only && run_ms ? Math.min(run_ms, known.run_ms ?? run_ms) : run_ms,
    });
  }
  return [...byName.values()];
}

function findingsIn({
  criteria,
  strengths = [],
  weaknesses = [],
  critical = [],
  summary = "",
  tests,
  outcomes,
  cause,
  stoppedEarly: stopped_early,
}: Reading) {
  const named = outcomes && {
    failed_names: namesOf(outcomes, "failed"),
    passed_names: namesOf(outcomes, "passed"),
    skipped_names: namesOf(outcomes, "skipped"),
  };
  const raw = { summary, tests: tests && { ...tests, ...named } };
  return {
    ...(criteria && { scores: criteria }),
    strengths,
    weaknesses,
    critical_issues: critical,
    raw,
    cause,
    stopped_early,
  };
}

/** A note may show numbers that each run prints anew, or the benchmarks that failed in one batch. */
const gistOf = (note: string): string => note.replace(/\d[\d.,e+-]*|(?<=^gave no value for ).*/g, "");

function withNote(notes: string[] | undefined, note: string | undefined): string[] | undefined {
  const known = notes?.find((one) => note && gistOf(one) === gistOf(note));
  return !note || known ? notes : [...(notes ?? []), note];
}

const MOST_OUTPUTS = 10;

const withOutput = (known: AgentResult["outputs"], output: string | undefined, seed: number) =>
  output ? Object.fromEntries([...Object.entries(known ?? {}).slice(1 - MOST_OUTPUTS), [seed, output]]) : known;

/** Adds one run. */
export function withRun(earlier: AgentResult, judge: Judge, reading: Reading, taken: Taken = { seed: 0 }): AgentResult {
  const timed = !taken.only && taken.ms ? { ...earlier, run_ms: Math.round(taken.ms) } : earlier;
  const agent = { ...timed, way: reading.way, replayed: earlier.replayed ?? reading.replayed };
  const { values, measurements: found = [], harness, note } = reading;
  const notes = withNote(agent.notes, note);
  const samples = [...(agent.samples ?? []), ...values];
  if (isMeasured(judge)) {
    const measurements = withSample(agent.measurements ?? [], judge, ownOf(agent, found), taken);
    const raw = { summary: "", unit: judge.unit ?? reading.unit };
    const broken = reading.broken?.length ? [...new Set([...(agent.broken ?? []), ...reading.broken])] : agent.broken;
    return scored(
      {
        ...withUsage(agent, reading, taken.seed),
        samples,
        raw,
        measurements,
        harness: harness ?? agent.harness,
        runs_alone: agent.runs_alone ?? reading.needsOwnCore,
        notes,
        broken,
        outputs: withOutput(agent.outputs, reading.output, taken.seed),
      },
      judge,
    ).agent;
  }
  // One failure among several runs is what there is to tell.
  const hasFailed = reading.passed !== undefined && samples.length > values.length && !agent.passed;
  const passed = !hasFailed && (reading.passed ?? median(samples) >= judge.threshold);
  return scored({ ...agent, ...(!hasFailed && findingsIn(reading)), samples, passed, notes }, judge).agent;
}

/** Puts a judge's result into a side's audit, in place of an earlier one. */
export function setResult({ audit }: Audited, result: AgentResult): void {
  const at = audit.agents.findIndex(({ agent }) => agent === result.agent);
  audit.agents = at < 0 ? [...audit.agents, result] : audit.agents.with(at, result);
  audit.failed_gates = gatesFailedIn(audit.agents, audit.as_landed);
}
