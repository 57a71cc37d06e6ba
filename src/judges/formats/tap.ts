import { type EventLog, Parser, type Result } from "tap-parser";
import { type Format, type Tests, Unreadable } from "../reading.ts";
import { addFailure, noTests, readTests } from "./tests.ts";

/** The lines that mean something: logs and comments are left out, since the parser is slow on them. */
const TAP_LINE =
  /^([ \t]*)(?:(not ok|ok|bail out!|tap version)(?=\s|$).*|1\.\.\d.*|# Subtest.*|\}|---|\.\.\.|type: 'suite')$/gim;
const SPELLING: Record<string, string> = { "bail out!": "Bail out!", "tap version": "TAP version" };

/** One command may run several runners in turn, and a parser stops at the end of the first. */
function streamsIn(text: string): string[] {
  const streams: string[][] = [[]];
  let [plan, tests] = ["none", 0];
  let diagnostics: string | undefined;
  for (const [written, indent = "", word = ""] of text.matchAll(TAP_LINE)) {
    const keyword = SPELLING[word.toLowerCase()] ?? word.toLowerCase();
    const line = indent + keyword + written.slice(indent.length + word.length);
    const [isTest, isPlan] = [/^(not )?ok/.test(line), line.startsWith("1..")];
    // A YAML block may quote TAP, and is of use only for marking a suite.
    if (diagnostics !== undefined && indent.length >= diagnostics.length) {
      if (indent === diagnostics && line.endsWith("type: 'suite'"))
        streams.at(-1)?.push(`${indent}---`, line, `${indent}...`);
      if (line === `${diagnostics}...`) diagnostics = undefined;
      continue;
    }
    diagnostics = indent && line === `${indent}---` ? indent : undefined;
    if (/^\s*(---|\.\.\.|type:)/.test(line)) continue;
    if (line.startsWith("TAP version") || (isPlan && plan !== "none") || (isTest && plan === "last")) {
      streams.push([]);
      [plan, tests] = ["none", 0];
    }
    if (isPlan) plan = tests > 0 ? "last" : "first";
    if (isTest) tests++;
    streams.at(-1)?.push(line);
  }
  return streams.map((lines) => `${lines.join("\n")}\n`);
}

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
  const total = noTests();
  for (const stream of streamsIn(output.text)) {
    const { planned, ...tests } = tally(Parser.parse(stream), []);
    if (!planned && stream.startsWith("TAP version") && tests.failed === 0)
      throw new Unreadable("stopped before it printed its plan");
    total.passed += tests.passed;
    total.failed += tests.failed;
    total.skipped += tests.skipped;
    total.failed_names.push(...tests.failed_names);
  }
  return readTests(total, output);
};
