import { sum } from "simple-statistics";
import { expect, test } from "vitest";
import { judgeWith, runnerOf, seeded, simulated } from "../../scripts/bench/world.ts";
import { decide } from "../../src/verdict/decide.ts";
import { changesOf } from "../../src/verdict/findings/judged.ts";
import { beginSampling, doubtIn, sample } from "../../src/verdict/schedule/index.ts";
import { omissionsOf } from "../../src/verdict/unchecked.ts";

const suite = (size) => Object.fromEntries(Array.from({ length: size }, (_, n) => [`b${n}`, 100]));

/** Each side is its benchmarks' times; null crashes. A benchmark's run takes `cost` of it. */
async function explore(before, own, options = {}, cost = () => 1000) {
  const random = seeded(5);
  const ran = [];
  let spent = 0;
  const runner = runnerOf(random, ({ truth }, { only = Object.keys(truth), limitMs }) => {
    const ms = Math.min(
      limitMs,
      only.reduce((sum, name) => sum + cost(name), 0),
    );
    spent += ms;
    ran.push(only);
    if (ms === limitMs) return { ms, failure: { failure: "timed out", timedOut: true, outOfBudget: true } };
    if (only.some((name) => truth[name] === null)) return { ms, failure: { failure: "exited with 2", hopeless: true } };
    const measurements = only.flatMap((name) =>
      name in truth ? { name, unit: "ns", value: truth[name] * Math.exp(0.02 * random.normal()) } : [],
    );
    return { ms, reading: { values: [], measurements } };
  });
  runner.list = async (sides) =>
    new Map(sides.map((side) => [side, { names: Object.keys(side.truth), near: options.near }]));
  const [main, fork] = [before, own].map((truth, n) => simulated(["main", "a"][n], truth, n === 0));
  const judge = judgeWith();
  const { stop } = await sample(
    runner,
    beginSampling(judge, [main, fork], { compares: true, ...options }),
    (patience) => doubtIn(decide([fork], main), judge.name, patience),
  );
  const changes = changesOf(decide([fork], main).gaps, fork, main);
  const told = omissionsOf(fork, main, changes).map(({ check, message }) => `${check}: ${message}`);
  const found = changes.filter(({ finding }) => finding === "better").map(({ mine }) => mine.name);
  return { changes, stop, ran, spent, found, told, notRun: fork.audit.agents[0].not_run };
}

test("a suite that the budget cannot cover gives its nearest benchmarks a finding, and counts the rest as not run", async () => {
  const { ran, spent, found, told, notRun } = await explore(suite(500), { ...suite(500), b0: 60 }, { budget: 120_000 });
  expect([ran[0], found]).toEqual([["b0"], ["b0"]]);
  expect(spent).toBeLessThanOrEqual(120_000);
  expect(notRun.length).toBeGreaterThan(400);
  expect(notRun.filter((name) => ran.flat().includes(name))).toEqual([]);
  expect(told).toEqual([expect.stringMatching(/^passes: The budget did not reach \d+ benchmarks/)]);
});

test("benchmarks that turn out far slower than the first overrun the budget by one run on each side at most", async () => {
  const { spent, stop } = await explore(suite(50), suite(50), { budget: 60_000 }, (name) =>
    name === "b0" ? 100 : 25_000,
  );
  expect([stop, spent <= 60_000 + 2 * 25_000]).toEqual(["budget", true]);
});

test("a small suite is covered whole", async () => {
  const { found, notRun = [], told } = await explore(suite(12), { ...suite(12), b11: 50 });
  expect([found, notRun, told]).toEqual([["b11"], [], []]);
});

test("a crash costs its batch alone, and a benchmark that is gone is named", async () => {
  const { b3, ...rest } = { ...suite(4), b0: null, b2: 50 };
  const { found, told } = await explore(suite(4), rest);
  expect(found).toEqual(["b2"]);
  expect(told).toEqual([
    expect.stringMatching(/^fails: b0 gave no value/),
    expect.stringMatching(/^passes: a removes or renames b3,/),
  ]);
});

test("someone who waits gets an answer soon, and a change that looks real is still proven", async () => {
  const pace = { allMs: 20_000, realMs: 200_000 };
  const quiet = await explore(suite(100), suite(100), { pace });
  expect([quiet.stop, quiet.spent <= 20_000]).toEqual(["hurried", true]);
  const slow = await explore(suite(100), { ...suite(100), b0: 70 }, { pace }, () => 5000);
  expect([slow.found, slow.spent > 20_000]).toEqual([["b0"], true]);
});

test("a side on which nothing runs is given up after two batches", async () => {
  const dead = Object.fromEntries(Object.keys(suite(200)).map((name) => [name, null]));
  const { ran, told } = await explore(suite(200), dead, { budget: 60_000 });
  expect([new Set(ran.flat()).size < 10, told]).toEqual([true, [expect.stringMatching(/^fails: .* gives no result/)]]);
});

test("the least budget goes to a benchmark that both sides have, and one that is gone is named unrun", async () => {
  const { ran, told } = await explore({ old: 1, ...suite(3) }, { added: 1, ...suite(3) }, { budget: 1 });
  expect([...new Set(ran.flat())]).toEqual(["b0"]);
  expect(told[0]).toMatch(/removes or renames old,/);
});

test("a first benchmark that gives nothing on either side does not make the whole suite run", async () => {
  const skipping = { ...suite(200), b0: null };
  const { ran, found } = await explore(skipping, { ...skipping, b1: 50 }, { budget: 60_000 });
  expect([Math.max(...ran.map(({ length }) => length)) < 10, found]).toEqual([true, ["b1"]]);
});

test("a change that looks real is proven before the rest of a long suite is measured again", async () => {
  const { ran, found } = await explore(suite(12), { ...suite(12), b7: 70 }, { budget: 100_000 });
  const runsOf = (name) => ran.filter((only) => only.includes(name)).length;
  expect(found).toEqual(["b7"]);
  expect(ran.findIndex((only) => only.join() === "b7")).toBeLessThan(ran.findLastIndex((only) => only.includes("b3")));
  expect(runsOf("b7")).toBeGreaterThan(runsOf("b3"));
});

test("while nothing looks real, most of the budget goes to benchmarks that have not run", async () => {
  const { found } = await explore(suite(40), { ...suite(40), b30: 50 }, { budget: 100_000 });
  expect(found).toEqual(["b30"]);
});

test("the wait is shorter once the question has its answer", async () => {
  const paced = (isSo) => ({ pace: { allMs: 60_000, realMs: 200_000, answered: { ms: 20_000, isSo: () => isSo } } });
  const [answered, open] = [
    await explore(suite(99), suite(99), paced(true)),
    await explore(suite(99), suite(99), paced(false)),
  ];
  expect([answered.spent <= 20_000, open.spent > 50_000]).toEqual([true, true]);
});

test("the benchmarks that the change points to get their rounds before the others run", async () => {
  const { ran, found } = await explore(suite(300), { ...suite(300), b1: 93 }, { budget: 120_000, near: 2 }, () => 300);
  const before = ran.slice(
    0,
    ran.findIndex((names) => names.includes("b2")),
  );
  expect(before.filter((names) => names.includes("b1")).length).toBeGreaterThanOrEqual(8);
  expect(found).toEqual(["b1"]);
});

test("what they need for a proof does not grow with the suite, and all together keep to one chance", async () => {
  const [few, many] = await Promise.all(
    [9, 60].map((size) => explore(suite(size), suite(size), { near: 2 }, () => 10)),
  );
  const chances = ({ changes }) => changes.map(({ standard }) => 1 / standard.odds);
  expect(chances(many)[0]).toBe(chances(few)[0]);
  const even = await explore(suite(60), suite(60), {}, () => 10);
  expect(sum(chances(many))).toBeCloseTo(sum(chances(even)), 10);
});
