// The samples are what the real runners printed for small suites.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FORMS } from "../../../support/forms.ts";
import { read } from "../read.ts";

const sample = (name) => readFileSync(new URL(`samples/${name}.txt`, import.meta.url), "utf8");
const outcomes = (format, text, code = 1) => Object.fromEntries(read(format, text, { code }).outcomes);
const events = (...list) =>
  list.map(([Action, Package, Test]) => `${JSON.stringify({ Action, Package, Test })}\n`).join("");

test.each([
  [
    "go test -v, with a panic and a test that prints a result",
    sample("go"),
    {
      "example.com/m › TestA/x_y": "passed",
      "example.com/m › TestA/bad": "failed",
      "example.com/m › TestA/skip": "skipped",
      "example.com/m › TestB": "passed",
      "example.com/m/sub › TestB": "passed",
      "example.com/m/sub › TestC": "failed",
    },
  ],
  [
    "go test -json, with a test that never ends and a package that does not build",
    `${events(["run", "a", "TestA"], ["run", "b", "TestA"], ["pass", "a", "TestA"], ["pass", "a"], ["fail", "b"])}FAIL\tc [build failed]\n`,
    { "a › TestA": "passed", "b › TestA": "failed", "(c)": "failed" },
  ],
  [
    "jest --json, with a file that does not load",
    sample("jest"),
    {
      "a.test.cjs › s › passes": "passed",
      "a.test.cjs › s › fails": "failed",
      "a.test.cjs › s › skipped": "skipped",
      "a.test.cjs › s › last": "passed",
      "(b.test.cjs)": "failed",
    },
  ],
  [
    "cargo test, with a doctest and a test that prints a result",
    sample("cargo"),
    { a: "passed", b: "failed", c: "skipped", d: "passed", "src/lib.rs - f": "passed" },
  ],
  [
    "a cargo test program that crashed",
    "running 2 tests\ntest a ... ok\n",
    { a: "passed", "(a test program did not finish)": "failed" },
  ],
  ["TAP", "1..2\nok 1 - a\nnot ok 2 - b\n", { a: "passed", b: "failed" }],
  [
    "JUnit that quotes TAP",
    '<testsuite name="s"><testcase name="a"><failure>\n1..1\nok 1 - b\n</failure></testcase></testsuite>\n',
    { "s › a": "failed" },
  ],
])("%s", (_, text, expected) => {
  for (const form of [(same) => same, ...Object.values(FORMS)]) expect(outcomes("tests", form(text))).toEqual(expected);
});

test.each([
  ["ok  \texample.com/m\t0.01s\n", /printed no TAP/],
  ["running 0 tests\n\ntest result: ok. 0 passed; 0 failed; 0 ignored; 0 measured; 0 filtered out\n", /ran no test/],
  [sample("jest").slice(0, -20), /cut short/],
])("output %# is no result", (text, why) => expect(() => read("tests", text)).toThrow(why));

const suite = (inner, attributes = "") => `<testsuite name="s" ${attributes}><testcase name="ok"/>${inner}</testsuite>`;

test.each([
  ["a commented-out test", suite('<!-- <testcase name="a"/> -->'), [1, 0, 0]],
  ["a disabled test", suite('<testcase name="a" status="notrun"/>'), [1, 0, 1]],
  ["a test that failed every rerun", suite('<testcase name="a"><failure/><rerunFailure/></testcase>'), [1, 1, 0]],
  ["a test that passed a rerun", suite('<testcase name="a"><flakyFailure/></testcase>', 'failures="1"'), [2, 0, 0]],
  ["an error that is the suite's", suite("<error/>"), [1, 1, 0]],
  ["an error that is only counted", suite("", 'errors="1"'), [1, 1, 0]],
  ["a log that holds XML", suite('<system-out><![CDATA[<testcase name="a"/>]]></system-out>'), [1, 0, 0]],
])("JUnit with %s", (_, text, counts) => {
  const { passed, failed, skipped } = read("junit", text).tests;
  expect([passed, failed, skipped]).toEqual(counts);
});

test.each([
  ["a number outside the plan", "1..2\nok 1\nok 3\n", false],
  ["a number twice", "1..2\nok 1\nok 1\n", false],
  ["a subtest that falls short of its plan", "1..1\n    1..2\n    ok 1\nok 1 - s\n", false],
  ["a failure in braces", "1..1\nok 1 - s {\n    not ok 1\n    1..1\n}\n", false],
  ["a time after the brace", "1..1\nok 1 - s { # time=1ms\n    ok 1\n    1..1\n}\n", true],
  ["an escaped directive", "1..2\nok 1\nnot ok 2 - a \\# TODO\n", false],
  ["results out of order", "1..2\nok 2\nok 1\n", true],
])("TAP with %s", (_, text, passed) => expect(read("tap", text).passed).toBe(passed));

test("reports add up, and one that is broken is not covered by the rest", () => {
  expect(read("tests", [suite(""), "1..1\nnot ok 1 - a\n"]).values).toEqual([50]);
  expect(() => read("tests", [suite(""), "<testsuite><testcase"])).toThrow(/broken/);
});
