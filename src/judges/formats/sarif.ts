import { fieldOf, findJsonObjects, listOf } from "../../base/decode.ts";
import { count } from "../../base/words.ts";
import { type Format, noResult, requireSuccess, Unreadable } from "./reading.ts";

const COST: Record<string, number> = { error: 10, warning: 3, note: 1 };

const at = (value: unknown, ...path: string[]): unknown => path.reduce(fieldOf, value);
const wordAt = (value: unknown, ...path: string[]): string | undefined =>
  at(value, ...path)
    ?.toString()
    .toLowerCase();

function findingsOf(run: unknown): { level: string; text: string }[] {
  const rules = listOf(at(run, "tool", "driver", "rules"));
  return listOf(at(run, "results")).flatMap((result) => {
    const id = at(result, "ruleId");
    const rule = rules[Number(at(result, "ruleIndex"))] ?? rules.find((one) => at(one, "id") === id);
    const suppressed = listOf(at(result, "suppressions")).some(
      (one) => (wordAt(one, "status") ?? "accepted") === "accepted",
    );
    const level = wordAt(result, "level") ?? wordAt(rule, "defaultConfiguration", "level") ?? "warning";
    const counts = (wordAt(result, "kind") ?? "fail") === "fail" && wordAt(result, "baselineState") !== "absent";
    const text = `${level} ${id ?? ""}: ${at(result, "message", "text") ?? ""}`;
    return counts && !suppressed && Object.hasOwn(COST, level) ? [{ level, text }] : [];
  });
}

/** Never reaches 0, so that one finding fewer always scores higher. */
export const sarif: Format = (output) => {
  const runs = findJsonObjects(output.text).flatMap((log) => listOf(at(log, "runs")));
  if (runs.length === 0) throw noResult("gave no SARIF run", output);
  const invocations = runs.flatMap((run) => listOf(at(run, "invocations")));
  if (invocations.some((one) => at(one, "executionSuccessful") === false))
    throw new Unreadable("reported that its analysis failed");
  const findings = runs.flatMap(findingsOf);
  // Linters exit non-zero when they find something.
  if (findings.length === 0) requireSuccess(output);
  const tally = Object.keys(COST).map(
    (level) => [level, findings.filter((one) => one.level === level).length] as const,
  );
  const cost = tally.reduce((sum, [level, n]) => sum + n * (COST[level] ?? 0), 0);
  return {
    values: [10_000 / (100 + cost)],
    passed: !findings.some(({ level }) => level === "error"),
    summary: tally.flatMap(([level, n]) => (n > 0 ? count(n, level) : [])).join(", ") || "no findings",
    weaknesses: findings.slice(0, 20).map(({ text }) => text),
  };
};
