// A comparison's table: a row for each judge, and in it one for each measurement.

import { round } from "../../base/text/words.ts";
import type { Measurement } from "../../ledger/schemas/audit.ts";
import type { Cell, ChangeCell, Comparison, MeasurementRow } from "../../ledger/schemas/comparison.ts";
import { type Audited, agentIn } from "../../verdict/audited.ts";
import { type Change, intervalOf, ratioFor } from "../../verdict/findings/change.ts";
import { wordsFor } from "../../verdict/findings/judged.ts";
import { measurementsBeside } from "../../verdict/findings/lead.ts";
import type { Gaps } from "../../verdict/gaps.ts";

function changeCell(
  value: number | null,
  found: Change | undefined,
  goal: Measurement["goal"],
  hasRatio: boolean,
): ChangeCell {
  return {
    value,
    change: found && hasRatio ? ratioFor(found.gain, goal) : null,
    interval: found && hasRatio ? intervalOf(found, goal) : null,
    finding: found?.finding ?? "unsettled",
    rounds: found?.rounds ?? 0,
    pairing: found?.isShared ? "together" : "turns",
  };
}

const rangeOf = ({ samples }: Measurement): [number, number] => [Math.min(...samples), Math.max(...samples)];

/** Without a baseline, changes are from the first candidate that has results. */
function measurementRows(gaps: Gaps, candidates: Audited[], judge: string): MeasurementRow[] {
  const { baseline, reference } = gaps;
  const byName = (one: Audited) => new Map(measurementsBeside(one, reference, judge).map((m) => [m.name, m]));
  const before = byName(reference);
  const columns = candidates.map((one) => ({
    own: byName(one),
    changes: new Map(gaps.lead(one, reference, judge).changes.map((change) => [change.mine.name, change])),
  }));
  const all = new Map([before, ...columns.map(({ own }) => own)].flatMap((map) => [...map]));
  return [...all.values()].map(({ name, unit, goal, guessed }) => {
    const cells = columns.map(({ own, changes }): ChangeCell => {
      const [value = null, change] = [own.get(name)?.value, changes.get(name)];
      const values = change ? [...change.mine.samples, ...change.theirs.samples] : [];
      const cell = changeCell(
        value,
        change,
        goal,
        values.every((sample) => sample > 0),
      );
      if (change?.isShared) cell.ranges = [change.theirs, change.mine].map(rangeOf);
      const isFromPositive = cell.change === null && change && change.theirs.value > 0;
      return isFromPositive ? { ...cell, change: change.mine.value / change.theirs.value - 1 } : cell;
    });
    const { value = null, lent } = (baseline && before.get(name)) ?? {};
    return { name, unit, goal, guessed, new: lent, baseline: value, cells };
  });
}

function cellOf(gaps: Gaps, one: Audited, judge: string): Cell | null {
  const { baseline } = gaps;
  const agent = agentIn(one.audit, judge);
  const before = baseline && one !== baseline ? agentIn(baseline.audit, judge) : undefined;
  const lead = baseline && before && !agent?.skipped ? gaps.lead(one, baseline, judge) : undefined;
  const [only, second] = lead?.changes ?? [];
  if (!agent) return null;
  return {
    score: agent.composite,
    raw: agent.raw?.summary ?? "",
    change: lead && before ? round(agent.composite - before.composite) : null,
    gap: lead?.gap ?? null,
    ratio: only && !second && only.gain !== 0 ? wordsFor(only) : null,
    usage: agent.usage,
  };
}

export function rowsOf(gaps: Gaps, candidates: Audited[]): Comparison["judges"] {
  const { baseline, reference } = gaps;
  return gaps.judges.map(({ agent: name, format, weight, required = false, rules }) => {
    const ran = candidates.filter(({ audit }) => agentIn(audit, name)?.skipped !== true);
    const points = (one: Audited): number => (agentIn(one.audit, name) ? gaps.lead(one, reference, name).points : -101);
    const rivals = ran.length > 1 || !baseline ? ran : [...ran, baseline];
    const [first, second] = rivals.toSorted((a, b) => points(b) - points(a) || gaps.lead(b, a, name).side);
    const lead = first && second ? gaps.lead(first, second, name) : undefined;
    const measurements = measurementRows(gaps, candidates, name);
    // The mean is told as a cost, so that down is better as it is for a time.
    const meanOf = (one: Audited): ChangeCell =>
      changeCell(null, gaps.lead(one, reference, name).overall, "lower", true);
    return {
      name,
      format,
      weight,
      required,
      winner: lead?.side === 1 ? (first?.name ?? null) : null,
      gap: lead?.gap ?? "noise",
      baseline: baseline ? cellOf(gaps, baseline, name) : null,
      cells: candidates.map((one) => cellOf(gaps, one, name)),
      measurements,
      mean: measurements.length > 1 ? candidates.map(meanOf) : undefined,
      max_regression: rules?.max_regression,
    };
  });
}
