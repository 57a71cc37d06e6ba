import { expect, test } from "vitest";
import { read } from "./read.ts";

const rules = [{ id: "a", defaultConfiguration: { level: "error" } }];
const log = (result, rest = {}) =>
  JSON.stringify({ runs: [{ tool: { driver: { rules } }, results: [result], ...rest }] });
const overridden = { ruleConfigurationOverrides: [{ descriptor: { id: "a" }, configuration: { level: "note" } }] };

test.each([
  [log({}), "1 warning"],
  [log({ ruleId: "a/variant" }), "1 error"],
  [log({ ruleIndex: 0, level: "note" }), "1 note"],
  [log({ ruleId: "a" }, { invocations: [overridden] }), "1 note"],
  [
    log({ rule: { index: 0, toolComponent: { index: 0 } } }, { tool: { driver: {}, extensions: [{ rules }] } }),
    "1 error",
  ],
  [log({ ruleId: "a", kind: "pass" }), "no findings"],
  [log({ ruleId: "a", baselineState: "absent" }), "no findings"],
  [log({ ruleId: "a", suppressions: [{ kind: "inSource" }] }), "no findings"],
  [log({ ruleId: "a", suppressions: [{ status: "accepted" }, { status: "rejected" }] }), "1 error"],
])("%s has %s", (text, summary) => expect(read("sarif", text).summary).toBe(summary));

test.each([
  [{ invocations: [{ executionSuccessful: false }] }, /analysis failed/],
  [{ invocations: [{ toolExecutionNotifications: [{ level: "error" }] }] }, /analysis failed/],
  [{ results: null }, /no list of results/],
])("a run with %j is no result", (rest, why) => expect(() => read("sarif", log({}, rest))).toThrow(why));
