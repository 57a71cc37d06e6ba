import { join } from "node:path";
import { expect, test } from "vitest";
import { compareOutputs } from "../../src/judges/same/compare.ts";
import { sandbox } from "../support/sandbox.ts";

/** The last output is the candidate's. Each run's checkout is `/run/<its place>`. */
function compare(outputs, leeway = {}) {
  const folder = sandbox()
    .at("outputs")
    .write({ ...outputs });
  const printed = outputs.map((_, n) => ({
    path: join(folder.path, String(n)),
    folders: [[`/run/${n}`, "<checkout>"]],
  }));
  return compareOutputs(printed.slice(0, -1), printed.at(-1), leeway);
}

const bytes = (...values) => Buffer.from(values);
const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("");
const stamp = (time) => `built 2026-01-01T${time}Z ok 7\n`;

test.each([
  ["a time beside a result", ['{"ms":12,"sum":5}', '{"ms":9,"sum":5}', '{"ms":104,"sum":5}']],
  ["a clock that passes a minute", [stamp("10:00:58"), stamp("10:00:59"), stamp("10:01:00")]],
  ["a time in another unit", ["sum 5 in 980 ms\n", "sum 5 in 990 ms\n", "sum 5 in 1.1 s\n"]],
  ["a time with more words", ["5 in 59s, 7\n", "5 in 1m 2s, 7\n", "5 in 3s, 7\n"]],
  ["padding around a time", ["a    9ms 5\n", "a   10ms 5\n", "a  100ms 5\n"]],
  ["a temporary path", ["wrote /tmp/a_1/x 5\n", "wrote /tmp/b-2/x 5\n", "wrote /tmp/cc/x 5\n"]],
  ["lines in another order", ["a\nb\nc\n", "a\nc\nb\n", "c\nb\na\n"]],
  ["lines that come and go", ["wait 1\nsum 5\n", "wait 2\nwait 3\nsum 5\n", "sum 5\n"]],
  [
    "a time that repeated by luck",
    ["1 -> 4 3ms\n2 -> 8 3ms\n", "1 -> 4 4ms\n2 -> 8 3ms\n", "1 -> 4 1ms\n2 -> 8 1ms\n"],
  ],
  ["a time in a binary header", [bytes(0, 65, 0, 200), bytes(0, 66, 0, 200), bytes(0, 67, 0, 200)]],
])("it ignores %s, and says so", (_, outputs) => {
  expect(compare(outputs)).toMatchObject({ difference: undefined, hasResults: true, ignored: expect.any(String) });
});

test.each([
  ["beside a time", ['{"ms":12,"sum":5}', '{"ms":9,"sum":5}', '{"ms":9,"sum":6}'], '"sum":6}"'],
  ["between two times", ["1ms 5 2ms\n", "3ms 5 4ms\n", "1ms 5 6 2ms\n"], "on line 1"],
  ["in lines of any order", ["a\nb\n", "b\na\n", "b\nc\n"], 'never prints the line "a"'],
  ["of one more line in any order", ["a\nb\n", "b\na\n", "b\na\nc\n"], "other lines"],
  ["of order, where the baseline keeps one", ["a\nb\n", "a\nb\n", "b\na\n"], 'on line 1 it prints "b"'],
  ["in a duration that is a result", ["is 5s\ntook 1ms\n", "is 5s\ntook 2ms\n", "is 6s\ntook 2ms\n"], '"is 6s"'],
  ["of a last line break", ["a\n", "a"], 'prints "a" where the baseline prints "a\\n"'],
  ["of line endings", ["a\n", "a\r\n"], '"a\\r\\n"'],
  ["of a carriage return for a line break", ["a\nb\n", "a\rb\n"], '"a\\rb"'],
  ["of blank lines at the end", ["a\n\n\n", "a\n"], "on line 2 it prints nothing"],
  ["inside a character of four bytes", ["🫗\n", "🫖\n"], '"🫖" where the baseline prints "🫗"'],
  ["of spaces", ["a b\n", "a  b\n"], '"a  b"'],
  ["of a missing end", ["a\nb\n", "a\n"], 'on line 2 it prints nothing where the baseline prints "b"'],
  ["of a longer end", ["a\n", "a\nb\n"], 'prints "b" where the baseline prints nothing'],
  ["between bytes that are no UTF-8", [bytes(0, 1, 0xfe), bytes(0, 1, 0xff)], 'at byte 3 it prints "\\x00\\x01\\xff"'],
  ["between integers that are one double", ["9007199254740992\n", "9007199254740993\n"], "9007199254740993"],
  ["of colour, which is spelled out", ["é\n", "\x1b[31mé\u200b\n"], '"\\x1b[31mé\\u{200b}"'],
])("it finds a difference %s", (_, outputs, shown) => {
  expect(compare(outputs).difference).toContain(shown);
});

test("each side's own folder is no difference", () => {
  expect(compare(["in /run/0/a.js\n", "in /run/1/a.js\n"])).toMatchObject({ difference: undefined, hasResults: true });
});

test.each([
  [["", ""]],
  [["\n", "\n"]],
  [["123\n", "456\n", "789\n"]],
  [["took 12 ms\n", "took 13 ms\n", "took 9 ms\n"]],
])("nothing is left of %j", (outputs) => {
  expect(compare(outputs).hasResults).toBe(false);
});

test.each([
  ["x=1.0001e3, y=[2.0   3]", "x=1000, y=[2.00001 3]", true],
  ["0", "-0.0", true],
  ["nan inf", "nan inf", true],
  ["100", "101", false],
  ["1.5", "nan", false],
  ["nan", "0", false],
  ["inf", "-inf", false],
  ["1e999", "5", false],
  ["0", "1e-30", false],
  ["1.0ms", "1.0s", false],
  ["a100000", "a100001", false],
])("with a tolerance, %s against %s agrees: %s", (before, now, agrees) => {
  expect(compare([before, now], { tolerance: 0.001 }).difference === undefined).toBe(agrees);
});

test("one long line stays aligned after a time of another length, and only a part of it is shown", () => {
  const json = (ms, last) => `[${ms},${lines(40_000, (n) => `${n},`)}${last}]`;
  expect(compare([json(9, 1), json(10, 1), json(1234, 1)]).difference).toBeUndefined();
  const { difference } = compare([json(9, 1), json(10, 1), json(1234, 2)]);
  expect(difference).toMatch(/^on line 1 it prints ".*2\]" where/);
  expect(difference.length).toBeLessThan(300);
});
