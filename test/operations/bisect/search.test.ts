import { expect, test } from "vitest";
import { bisectRates, HISTORIES, hunkRates } from "../../../scripts/bench/bisecting.ts";
import { LONG } from "../../support/sandbox.ts";

test("with 3% noise, one step of 10% among 1,000 commits is found 95 times in 100, within 200 runs", LONG, async () => {
  const { within200, blames } = await bisectRates(HISTORIES.one, "normal", 100, 1);
  expect(within200).toBeGreaterThanOrEqual(0.95);
  expect(blames).toBeLessThanOrEqual(0.01);
});

test.each([
  ["two", 0.9],
  ["mixed", 0.9],
  ["broken", 0.9],
  ["slide", 0.8],
])("the history %s is explained rightly", async (name, rate) => {
  expect((await bisectRates(HISTORIES[name], "normal", 10, 1)).right).toBeGreaterThanOrEqual(rate);
});

test("equal ends name no commit, also where some runs are wild", async () => {
  expect((await bisectRates(HISTORIES.equal, "heavy-tailed", 100, 1)).blames).toBeLessThanOrEqual(0.01);
});

test("the one hunk of 40 behind a step of 5% is named within 400 runs on average", LONG, async () => {
  const { right, runs } = await hunkRates(1.05, 20, 1);
  expect(right).toBeGreaterThanOrEqual(0.9);
  expect(runs).toBeLessThan(400);
});
