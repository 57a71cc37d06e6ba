import { expect, test } from "vitest";
import { ratesOf, SCENARIOS } from "../../scripts/bench/simulation.ts";

// `mise run bench verdicts` takes many more comparisons, from another seed.
const rates = (name, noise) => ratesOf(SCENARIOS[name], noise, SCENARIOS[name].measurements ? 20 : 100, 20_260_212);

test.each([
  ["equal", 110],
  ["drift", 110],
  ["alone", 110],
  ["suite", Infinity],
])("noise alone rarely gets merge: %s", (name, mostRuns) => {
  const normal = rates(name, "normal");
  expect(normal.merged).toBeLessThanOrEqual(0.01);
  expect(normal.runs).toBeLessThanOrEqual(mostRuns);
  expect(rates(name, "heavy-tailed").merged).toBeLessThanOrEqual(0.01);
});

test.each([
  ["five", 0.95, Infinity, 0.55],
  ["ten", 0.99, 45, 0.99],
  ["twice", 1, 30, 0.99],
  ["oneOfThirty", 0.95, 50, 0.9],
])("a real gain is found: %s", (name, least, mostRuns, leastWithTails) => {
  const { merged, runs, covered } = rates(name, "normal");
  expect(merged).toBeGreaterThanOrEqual(least);
  expect(runs).toBeLessThanOrEqual(mostRuns);
  expect(covered).toBeGreaterThanOrEqual(0.85);
  expect(rates(name, "heavy-tailed").merged).toBeGreaterThanOrEqual(leastWithTails);
});
