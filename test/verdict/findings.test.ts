import fc from "fast-check";
import { expect, test } from "vitest";
import { panelFrom } from "../../src/judges/panel/read.ts";
import { decide } from "../../src/verdict/decide.ts";
import { emptyResult, withRun } from "../../src/verdict/results.ts";
import { doubtIn } from "../../src/verdict/schedule/doubt.ts";

/** A round is a value, or values by name. `from` is the seed of the first. */
function measured(name, rounds, { unit = null, from = 0, machine, ...keys } = {}) {
  const agents = [{ name: "speed", run: "x", format: "metric", ...keys }];
  const [judge] = panelFrom("", "", JSON.stringify({ agents }), null).judges;
  const agent = rounds.reduce(
    (earlier, round, n) => {
      const values = Object.entries(typeof round === "number" ? { value: round } : round);
      const measurements = values.map(([name, value]) => ({ name, value, unit }));
      return withRun(earlier, judge, { values: [], measurements }, { seed: from + n });
    },
    emptyResult(judge, ""),
  );
  return { name, audit: { agents: [agent], composite: { score: 0 }, failed_gates: [], machine } };
}

function verdict(mine, theirs, options = {}, ownOptions = {}) {
  const [fork, baseline] = [measured("a", mine, { ...options, ...ownOptions }), measured("main", theirs, options)];
  const { gaps, recommendation } = decide([fork], baseline);
  return `${gaps.finding(fork, baseline)} ${recommendation}`;
}

const times = (length, value) => Array.from({ length }, (_, n) => (typeof value === "function" ? value(n) : value));
const around = (value, length = 12) => times(length, (n) => value * (1 + 0.002 * Math.sin(value + 7 * n)));

test.each([
  ["one byte in a million", 999_999, 1_000_000, {}, "better merge"],
  ["an accuracy", 0.85, 1, { goal: "higher" }, "worse continue"],
  ["a count that falls to zero", 0, 3, {}, "better merge"],
  ["a count that leaves zero", 1, 0, {}, "worse continue"],
  ["zero on both sides", 0, 0, {}, "same continue"],
  ["negative values", -1.5, -2, { goal: "higher" }, "better merge"],
  ["a change of sign", 1, -1, {}, "worse continue"],
  ["a gain under the panel's min_gain", 97, 100, { min_gain: "5%" }, "same continue"],
  ["a gain under the panel's noise", 90, 100, { noise: 5 }, "same continue"],
  ["a timing that repeats, and gains under 1%", 995, 1000, { unit: "ns" }, "same continue"],
])("exact values: %s", (_, mine, theirs, options, expected) =>
  expect(verdict(times(6, mine), times(6, theirs), options)).toBe(expected),
);

test("one draw proves nothing, unless the panel says that one is enough", () => {
  expect(verdict([10], [100])).toBe("unsettled continue");
  expect(verdict([10], [100], { samples: 1 })).toBe("better merge");
  expect(verdict([99], [100], { samples: 1 })).toBe("same continue");
});

test("a coarse timer that repeats by luck is not taken for an exact value", () => {
  expect(verdict(times(4, 10), times(4, 20))).toBe("unsettled continue");
  expect(verdict([10, 10, 10, 10, 20, 20], [20, 20, 20, 20, 10, 20])).toBe("unsettled continue");
});

test("a steady gain counts from min_gain", () => {
  expect(verdict(around(99.5), around(100))).toBe("same continue");
  expect(verdict(around(97), around(100))).toBe("better merge");
});

test("samples from other rounds prove only a gap too large for drift, and from another machine none", () => {
  expect(verdict(around(80), around(100), { unit: "ns" }, { from: 100 })).toBe("unsettled continue");
  expect(verdict(around(30), around(100), { unit: "ns" }, { from: 100 })).toBe("better merge");
  expect(verdict(around(30), around(100), { unit: "ns" }, { from: 100, machine: "other" })).toBe("unsettled continue");
});

test("in a suite, the mean decides a trade-off, and max_regression holds it", () => {
  const suite = (a, b) => around(a).map((value, n) => ({ a: value, b: around(b)[n] }));
  expect(verdict(suite(50, 100.1), suite(100, 100))).toBe("better merge");
  expect(verdict(suite(50, 120), suite(100, 100))).toBe("mixed merge");
  expect(verdict(suite(90, 150), suite(100, 100))).toBe("mixed continue");
  expect(verdict(suite(50, 120), suite(100, 100), { max_regression: "10%" })).toBe("mixed continue");
});

test("later rounds take only the candidates and the measurements in doubt", () => {
  const suite = (name, a, b) =>
    measured(
      name,
      times(6, (n) => ({ a: around(a)[n], b: b * (name === "best" ? 1 + 0.2 * (-1) ** n : 1) })),
    );
  const [best, slow] = [suite("best", 10, 100), suite("slow", 300, 100)];
  expect(doubtIn(decide([best, slow], suite("main", 100, 100)), "speed", 15)).toEqual({
    candidates: [best],
    isUntimed: true,
    focus: [],
    names: ["b"],
    real: [],
    needsAll: false,
  });
});

test("a leader is sampled on while it may hide a loss past max_regression", () => {
  const next = (keys) => {
    const rounds = (a, b, spread) => times(6, (n) => ({ a: around(a)[n], b: b + spread * (-1) ** n }));
    const decision = decide([measured("a", rounds(10, 101, 3), keys)], measured("main", rounds(100, 100, 0), keys));
    return doubtIn(decision, "speed", 15)?.names;
  };
  expect([next({}), next({ max_regression: "3%" })]).toEqual([undefined, ["b"]]);
});

test("a finding is the same in any unit, and the reverse from the other side", () => {
  const rounds = fc.array(fc.tuple(fc.integer({ min: 80, max: 100 }), fc.integer({ min: 90, max: 140 })), {
    minLength: 1,
    maxLength: 20,
  });
  const seen = new Set();
  const property = fc.property(rounds, (pairs) => {
    const [mine, theirs] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
    const finding = (a, b) => verdict(a, b).split(" ")[0];
    const found = finding(mine, theirs);
    seen.add(found);
    expect(finding(...[mine, theirs].map((values) => values.map((value) => value * 1024)))).toBe(found);
    expect(finding(theirs, mine)).toBe({ better: "worse", worse: "better" }[found] ?? found);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
  expect([...seen]).toEqual(expect.arrayContaining(["better", "unsettled"]));
});
