import { expect, test } from "vitest";
import { judgeWith, rankWith, runnerOf, seeded, simulated } from "../../scripts/bench/world.ts";
import { changeOf } from "../../src/verdict/findings/change.ts";
import { changesOf } from "../../src/verdict/findings/judged.ts";
import { risksIn } from "../../src/verdict/risks.ts";
import { moreRounds } from "../../src/verdict/unsettled.ts";

const ONE_CORE = { cpu: 300, idle: 0, threads: 1, peak: 1e7 };

/** A busy machine: runs alone vary by a fifth, and those that share a core by under 1%. */
async function rank(before, own, { pairing = "auto", seed = 1, noise = 0.2 } = {}) {
  const random = seeded(seed);
  const runs = { alone: 0, shared: 0 };
  const runner = runnerOf(random, ({ truth: { cpu, idle, threads, peak, clashes } }, _, isShared) => {
    runs[isShared ? "shared" : "alone"]++;
    if (isShared && clashes) return { ms: 1, failure: { failure: "exited with 1" } };
    const ms = isShared
      ? cpu * Math.exp(0.007 * random.normal())
      : (cpu / threads + idle) * Math.exp(noise * random.normal());
    const usage = { cpuMs: cpu, idleMs: idle, threads, peakBytes: peak };
    return { ms: 400, reading: { values: [], measurements: [{ name: "time", unit: "ns", value: ms }], usage } };
  });
  const sides = [before, own].map((truth, n) => simulated(["main", "a"][n], { ...ONE_CORE, ...truth }, n === 0));
  const decision = await rankWith(runner, judgeWith({ pairing }), sides, 60_000);
  const [change] = changesOf(decision.gaps, sides[1], sides[0]);
  return { ...change, decision, runs, advice: moreRounds(decision.gaps, sides[1], sides[0], "rank") };
}

async function share(trials, holds, ...given) {
  let times = 0;
  for (let seed = 1; seed <= trials; seed++)
    times += holds(await rank(given[0], given[1], { ...given[2], seed: 7919 * seed }));
  return times / trials;
}

const merges = ({ decision }) => decision.recommendation === "merge";

test("2% less work is proven on a shared core, and not in turns", async () => {
  expect(await share(200, merges, {}, { cpu: 294 })).toBeGreaterThan(0.9);
  expect(await share(100, merges, {}, { cpu: 294 }, { pairing: "turns" })).toBeLessThan(0.1);
});

test("no change is found at most once in a hundred", async () => {
  expect(await share(1000, ({ finding }) => finding === "better" || finding === "worse", {}, {})).toBeLessThanOrEqual(
    0.01,
  );
});

test("the values are those of runs alone, and the change that of shared ones", async () => {
  const { mine, gain, isShared, rounds } = await rank({}, { cpu: 285 });
  expect([isShared, mine.shared.samples.length, mine.samples.length < rounds]).toEqual([true, rounds, true]);
  expect(mine.seeds.filter((seed) => mine.shared.seeds.includes(seed))).toEqual([]);
  expect(gain).toBeCloseTo(Math.log(300 / 285), 1);
});

test.each([
  ["saves processor time but waits longer", {}, { cpu: 280, idle: 30 }],
  ["gives up its threads", { threads: 1.4 }, { cpu: 270 }],
])("a fork that %s never wins", async (_, before, own) => {
  for (const pairing of ["auto", "together"]) expect(await share(100, merges, before, own, { pairing })).toBe(0);
});

test.each([
  ["threads", {}, { threads: 1.5, cpu: 310 }],
  ["waiting less", { idle: 90 }, {}],
])("a gain from %s is still found", async (_, before, own) => {
  expect(await share(50, merges, before, own, { noise: 0.05 })).toBe(1);
});

test.each([
  ["mostly waits", { idle: 500 }],
  ["uses several cores", { threads: 2 }],
  ["is over at once", { cpu: 5 }],
])("work that %s stays in turns", async (_, truth) => {
  expect((await rank(truth, truth)).runs.shared).toBe(0);
});

test("work that fails beside its twin goes on in turns, and nobody has failed", async () => {
  const { runs, finding } = await rank({}, { cpu: 270, clashes: true }, { noise: 0.03 });
  expect([runs.shared, finding]).toEqual([2, "better"]);
});

test("an unsettled finding in turns says what it has ruled out, and that sharing would help", async () => {
  const { advice } = await rank({}, { cpu: 294 }, { pairing: "turns" });
  expect(advice).toMatch(/between .*faster and .*slower.*pairing: auto.*would take/);
});

test("a peak that is up by half and by 20 MB is a risk", async () => {
  const risks = async (before, peak) =>
    risksIn((await rank({ peak: before }, { cpu: 150, peak })).decision, () => false);
  expect(await risks(50e6, 80e6)).toEqual(["a needs more memory on speed: a peak of 80 MB against 50 MB."]);
  expect([await risks(10e6, 25e6), await risks(100e6, 140e6)]).toEqual([[], []]);
});

test("a small change in compiled code is said to be possibly its layout's", async () => {
  const warns = async (cpu, compiled) => {
    const { decision, finding } = await rank({}, { cpu });
    decision.winner.audit.compiled = compiled;
    return [finding, risksIn(decision, () => false).some((risk) => risk.includes("lies in memory"))];
  };
  expect(await warns(294, true)).toEqual(["better", true]);
  expect(await warns(294, undefined)).toEqual(["better", false]);
  expect(await warns(280, true)).toEqual(["better", false]);
});

test("rounds alone that shared ones dispute need more evidence", () => {
  const side = (samples, shared) => ({
    name: "t",
    unit: "ns",
    goal: "lower",
    value: samples[0],
    samples,
    seeds: samples.map((_, n) => n),
    shared,
  });
  const even = { samples: [100, 100.5, 100], seeds: [91, 92, 93] };
  const test = { odds: 200, sameMachine: true, carriesOver: () => true, leastAlone: 3 };
  const found = (times, shared) =>
    changeOf(
      side(times, shared),
      side(
        times.map(() => 100),
        shared,
      ),
      test,
    ).finding;
  const slow = [124, 122, 119, 120];
  expect([found(slow), found(slow, even), found([...slow, ...slow], even)]).toEqual(["worse", "unsettled", "worse"]);
});
