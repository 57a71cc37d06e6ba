import { expect, test } from "vitest";
import { findingsOf, SUITES } from "../../scripts/bench/parts.ts";
import { ratesOf, SCENARIOS } from "../../scripts/bench/simulation.ts";

// Of 600 comparisons, a false rate of 2% gives more than the 6 that are allowed 95 times in 100, and so does a rate
// of finding of 98% for the 6 misses. A suite's comparisons are dearer: its 200 catch a false rate of 3% as often.
// `mise run bench verdicts` takes more, from another seed.
const rates = (name, noise) => ratesOf(SCENARIOS[name], noise, SCENARIOS[name].measurements ? 200 : 600, 20_260_212);

test.each([
  ["equal", 110],
  ["drift", 110],
  ["alone", 110],
  ["suite", Infinity],
  ["fixed", 30],
  ["resumed", Infinity],
  ["added", Infinity],
])("noise alone rarely gets merge: %s", async (name, mostRuns) => {
  const normal = await rates(name, "normal");
  expect(normal.merged).toBeLessThanOrEqual(0.01);
  expect(normal.runs).toBeLessThanOrEqual(mostRuns);
  expect((await rates(name, "heavy-tailed")).merged).toBeLessThanOrEqual(0.01);
});

test.each([
  ["five", 0.95, Infinity, 0.55],
  ["ten", 0.99, 45, 0.99],
  ["twice", 1, 30, 0.99],
  ["oneOfThirty", 0.95, 50, 0.9],
])("a real gain is found: %s", async (name, least, mostRuns, leastWithTails) => {
  const { merged, runs, covered } = await rates(name, "normal");
  expect(merged).toBeGreaterThanOrEqual(least);
  expect(runs).toBeLessThanOrEqual(mostRuns);
  expect(covered).toBeGreaterThanOrEqual(0.85);
  expect((await rates(name, "heavy-tailed")).merged).toBeGreaterThanOrEqual(leastWithTails);
});

test.each(Object.entries(SUITES))(
  "four joined parts find the true changes, and hardly any other: %s",
  async (_, changed) => {
    const { wrong, complete } = await findingsOf(changed, 4, 40, 20_260_212);
    expect(wrong).toBeLessThanOrEqual(1);
    expect(complete).toBe(40);
  },
);
