import { median, medianAbsoluteDeviation } from "simple-statistics";
import { gradeOf, verdictOf } from "../base/grades.ts";
import { figure, round } from "../base/words.ts";
import type { Judge } from "../judges/panel/panel.ts";
import type { JudgeRuns } from "../judges/schedule.ts";
import type { AgentResult, AuditFile } from "../ledger/schemas.ts";

/** How many times better `value` is than `reference`. */
export function timesBetter(value: number, reference: number, goal: "lower" | "higher"): number {
  if (value === reference) return 1;
  return goal === "lower" ? reference / value : value / reference;
}

function scoreMeasurement(value: number, judge: Pick<Judge, "best" | "worst" | "goal">, reference: number): number {
  const { best, worst, goal } = judge;
  if (best !== undefined && worst !== undefined)
    return Math.min(100, Math.max(0, (100 * (value - worst)) / (best - worst)));
  const ratio = timesBetter(value, reference, goal);
  return ratio === Infinity ? 100 : (300 * ratio) / (3 * ratio + 1);
}

const isMeasurement = ({ format }: Judge): boolean => ["metric", "time", "hyperfine"].includes(format);

export const needsReference = (judge: Judge): boolean => isMeasurement(judge) && judge.best === undefined;

export const gaveNoResult = ({ samples }: AgentResult): boolean => samples?.length === 0;

const samplesOf = ({ readings }: JudgeRuns): number[] => readings.flatMap(({ values }) => values);

export const medianOf = (runs: JudgeRuns): number | undefined => (runs.failure ? undefined : median(samplesOf(runs)));

function describe(value: number, spread: number | undefined, unit: string | undefined): string {
  const [scale, shown] = unit === "s" && value < 1 ? [1000, "ms"] : [1, unit];
  return [figure(value * scale), spread !== undefined && `±${figure(Number((spread * scale).toPrecision(2)))}`, shown]
    .filter(Boolean)
    .join(" ");
}

/** A judge's part of an audit file, and its score before rounding. */
export function resultOf(runs: JudgeRuns, reference: number | undefined): { agent: AgentResult; exact: number } {
  const { judge, readings, failure, log } = runs;
  const { name, weight, format, required, noise = 3, goal } = judge;
  const samples = failure ? [] : samplesOf(runs);
  const value = medianOf(runs) ?? 0;
  const measured = isMeasurement(judge) && !failure;
  const exact = measured ? scoreMeasurement(value, judge, reference ?? value) : value;
  const score = round(exact);
  const telling = failure ? undefined : (readings.find(({ passed }) => passed === false) ?? readings.at(-1));
  const passed = !failure && (telling?.passed ?? score >= judge.threshold);
  const spread = samples.length > 1 ? medianAbsoluteDeviation(samples) : undefined;
  const unit = judge.unit ?? telling?.unit;
  const found = measured || !telling?.summary ? describe(value, spread, unit) : telling.summary;
  // A bare score needs no words beside it.
  const summary = measured || spread !== undefined ? found : (telling?.summary ?? "");
  const gateIssue = required && !passed ? [`${name} is a gate, and failed: ${found}. Log: ${log}`] : [];
  const agent: AgentResult = {
    agent: name,
    scores: telling?.criteria ?? { [name]: score },
    composite: score,
    strengths: telling?.strengths ?? [],
    weaknesses: telling?.weaknesses ?? [],
    critical_issues: failure
      ? [`${name} ${failure.failure}. Log: ${log}`]
      : [...(telling?.critical ?? []), ...gateIssue],
    verdict: verdictOf(score),
    weight,
    format,
    required: Boolean(required),
    passed,
    noise,
    raw: {
      summary: failure ? "no result" : summary,
      ...(measured && { value, spread, unit, goal, reference: needsReference(judge) ? reference : undefined }),
      tests: telling?.tests,
    },
    samples,
    log,
  };
  return { agent, exact };
}

/** The weighted mean. */
export function compositeOf(results: { agent: AgentResult; exact: number }[]): AuditFile["composite"] {
  const weight = results.reduce((sum, { agent }) => sum + agent.weight, 0);
  const exact = results.reduce((sum, result) => sum + result.exact * result.agent.weight, 0) / weight;
  const score = round(exact);
  const radar = Object.fromEntries(results.map(({ agent }) => [agent.agent, agent.composite]));
  return { score, exact: Number(exact.toFixed(9)), grade: gradeOf(score), verdict: verdictOf(score), radar };
}
