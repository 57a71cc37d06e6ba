import { BcError } from "../../base/errors.ts";
import { changeText } from "../../base/text/changes.ts";
import { some, theGate } from "../../base/text/words.ts";
import type { Comparison, Omission } from "../../ledger/schemas/comparison.ts";

const MAX_REGRESSION = 0.1;

function regressionsOf({ judges }: Comparison, column: number): string[] {
  return judges.flatMap(({ measurements = [], max_regression = MAX_REGRESSION }) =>
    measurements.flatMap((row) => {
      const { finding, change = null } = row.cells[column] ?? {};
      // From zero there is no ratio, and any loss is past the limit.
      if (finding !== "worse" || row.guessed || (change !== null && Math.abs(change) <= max_regression)) return [];
      return change === null ? row.name : `${row.name} (${changeText(change, row)})`;
    }),
  );
}

/** For `bc:rank --check`: a failed gate, a proven regression or a check that was not made fails it, and no other hold does. */
export function checkComparison(comparison: Comparison): Comparison {
  const omitted = (wanted: Omission["check"]): string[] =>
    comparison.branches.flatMap(({ unchecked = [] }) =>
      unchecked.flatMap(({ check, message }) => (check === wanted ? message : [])),
    );
  const faults = [
    ...(comparison.failed ?? []).map(({ name }) => `${name} could not be judged.`),
    ...comparison.branches.flatMap(({ name, failed_gates }, n) => {
      const regressions = regressionsOf(comparison, n);
      return [
        ...(failed_gates.length > 0 ? [`${name} failed ${theGate(failed_gates)}.`] : []),
        ...(regressions.length > 0 ? [`${name} regressed on ${some(regressions)}.`] : []),
      ];
    }),
    ...omitted("fails"),
  ];
  const unknown = omitted("cannot");
  if (faults.length === 0 && unknown.length === 0) return comparison;
  const hint = "Mend what the check found, then rank again.";
  if (faults.length === 0) throw new BcError("unchecked", unknown.join("\n"), hint).withResult(comparison);
  throw new BcError("check-failed", faults.join("\n"), hint, "scores").withResult(comparison);
}
