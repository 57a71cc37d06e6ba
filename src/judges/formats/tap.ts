import { type EventLog, Parser, type Result } from "tap-parser";
import { type Format, type Tests, Unreadable } from "../reading.ts";
import { addFailure, noTests, readTests } from "./tests.ts";

const KEYWORD = /^([ \t]*)(not ok|ok|bail out!|tap version)(?=\s|$)/gim;
const SPELLING: Record<string, string> = { "bail out!": "Bail out!", "tap version": "TAP version" };

/** Counts the innermost tests. A suite counts only when it fails and none of its tests did. */
function tally(events: EventLog, suites: string[]): Tests & { planned: boolean } {
  const tests = { ...noTests(), planned: false };
  let children: EventLog | undefined;
  let [seen, plan] = [0, 0];
  for (const [kind, value] of events) {
    if (kind === "bailout") throw new Unreadable(`bailed out${typeof value === "string" && value ? `: ${value}` : ""}`);
    if (kind === "child") children = value as EventLog;
    if (kind === "plan") [tests.planned, plan] = [true, plan + value.end - value.start + 1];
    if (kind !== "assert") continue;
    const { ok, name, skip, todo, diag } = value as Result;
    const path = [...suites, name || `test ${seen + 1}`];
    const inner = children ? tally(children, path) : noTests();
    const innerCount = inner.passed + inner.failed + inner.skipped;
    if (skip || todo) tests.skipped += Math.max(innerCount, 1);
    else {
      tests.passed += inner.passed;
      tests.failed += inner.failed;
      tests.skipped += inner.skipped;
      tests.failed_names.push(...inner.failed_names.slice(0, 100 - tests.failed_names.length));
      if (!ok && inner.failed === 0) addFailure(tests, path.join(" › "));
      else if (ok && innerCount === 0 && !children && diag?.type !== "suite") tests.passed++;
    }
    children = undefined;
    seen++;
  }
  // A suite that was still open when the output ended.
  if (children) addFailure(tests, [...suites, ...tally(children, suites).failed_names, "(unfinished)"].join(" › "));
  if (plan > seen) addFailure(tests, [...suites, `${plan - seen} planned but never run`].join(" › "), plan - seen);
  return tests;
}

export const tap: Format = (output) => {
  const text = output.text.replace(
    KEYWORD,
    (_, indent: string, word: string) => indent + (SPELLING[word.toLowerCase()] ?? word.toLowerCase()),
  );
  const total = noTests();
  // One command may run several runners in turn, and a parser stops at the end of the first.
  for (const stream of text.split(
    /^(?=TAP version )|(?<=^(?:not )?ok\b.*\n(?:#.*\n|\n)*)(?=1\.\.\d+\n(?:not )?ok 1\b)/m,
  )) {
    const start = stream.search(/^(TAP version |(not )?ok\b|1\.\.\d|Bail out!|# Subtest)/m);
    if (start < 0) continue;
    const { planned, ...tests } = tally(Parser.parse(`${stream.slice(start)}\n`), []);
    if (!planned && stream.startsWith("TAP version") && tests.failed === 0)
      throw new Unreadable("stopped before it printed its plan");
    total.passed += tests.passed;
    total.failed += tests.failed;
    total.skipped += tests.skipped;
    total.failed_names.push(...tests.failed_names);
  }
  return readTests(total, output);
};
