import { expect, test } from "vitest";
import { bisectRates, HISTORIES, hunkRates, judge, labOf } from "../../../scripts/bench/bisecting.ts";
import { seeded } from "../../../scripts/bench/world.ts";
import { carriersOf } from "../../../src/operations/bisect/search/carriers.ts";
import { compareEnds } from "../../../src/operations/bisect/search/findings.ts";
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

test("a rewrite whose hunks work only together is given up after 60 trials, and given as far as it was narrowed", async () => {
  const units = Array.from({ length: 200 }, () => ({ file: "a", words: [] }));
  const needed = [...Array(100).keys()];
  const timeOf = (kept) => (kept === "none" ? 100 : `${kept},`.startsWith(`${needed},`) ? 200 : undefined);
  const { lab } = labOf("normal", seeded(1), timeOf);
  const [from, commit] = ["none", [...units.keys()].join()];
  const [ends] = await compareEnds(lab, judge, [from, commit]);
  const tried = new Set();
  const commitWith = async (kept) => tried.add(kept.join()) && kept.join();
  const found = await carriersOf(lab, { judge, name: "time" }, { ...ends, from, commit }, units, commitWith);
  expect(found).toEqual({ ids: needed, isNarrowed: false });
  expect(tried.size).toBeLessThanOrEqual(60);
});
