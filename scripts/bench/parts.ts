// One suite, ranked whole or in parts on machines of different speeds, through the product's own scheduler and rules.
import type { Audited } from "../../src/verdict/audited.ts";
import { type Decision, decide } from "../../src/verdict/decide.ts";
import { changesOf } from "../../src/verdict/findings/judged.ts";
import { joined } from "../../src/verdict/parts.ts";
import { judgeWith, type Random, rankWith, runnerOf, seeded, simulated } from "./world.ts";

const SPREAD = 0.03;

/** `times` are the change's true times, and the baseline's are all 100. With `of` at 1 it is one whole run. */
export async function rankInParts(times: number[], of: number, random: Random, isListed = true): Promise<Decision> {
  const all = times.map((_, n) => `b${n}`);
  const parts: Audited[][] = [];
  for (let index = 1; index <= of; index++) {
    const runner = runnerOf<number[]>(random, ({ truth }, { only = all }) => {
      const time = (name: string): number =>
        index * (truth[Number(name.slice(1))] as number) * Math.exp(SPREAD * random.normal());
      const measurements = only.map((name) => ({ name, value: time(name), unit: "ns" }));
      return { ms: only.length, reading: { values: [], measurements } };
    });
    if (isListed) runner.list = async (sides) => new Map(sides.map((side) => [side, { names: all }]));
    const sides = [
      simulated(
        "main",
        times.map(() => 100),
        true,
      ),
      simulated("change", times),
    ];
    await rankWith(runner, { ...judgeWith(), part: of > 1 ? { index, of, first: 0 } : undefined }, sides);
    parts.push(sides);
  }
  const [baseline, change] = [0, 1].map((n) => joined(parts.map((sides) => sides[n] as Audited)));
  return decide([change as Audited], baseline);
}

const SIZE = 200;

/** The benchmarks that truly changed, with their times. */
export const SUITES: Record<string, Record<number, number>> = {
  "none of 200 changed": {},
  "4 of 200 changed, by 20 to 50%": { 3: 70, 50: 140, 121: 50, 198: 120 },
};

/** Of so many comparisons, how many had any false finding, and how many found every true change. */
export async function findingsOf(changed: Record<number, number>, of: number, comparisons: number, seed: number) {
  const times: number[] = Object.assign(Array(SIZE).fill(100), changed);
  const truth = Object.entries(changed).map(([n, time]) => `b${n} ${time < 100 ? "better" : "worse"}`);
  const random = seeded(seed);
  const counts = { wrong: 0, complete: 0 };
  for (let n = 0; n < comparisons; n++) {
    const { gaps, ranked } = await rankInParts(times, of, random);
    const found = changesOf(gaps, ranked[0] as Audited, gaps.baseline as Audited)
      .filter(({ finding }) => finding === "better" || finding === "worse")
      .map(({ mine, finding }) => `${mine.name} ${finding}`);
    if (found.some((one) => !truth.includes(one))) counts.wrong++;
    if (truth.every((one) => found.includes(one))) counts.complete++;
  }
  return counts;
}

export async function parts(): Promise<string[][]> {
  const comparisons = 200;
  const rows = [["Truth", "Run", "Comparisons", "With a false finding", "With every change found"]];
  for (const [name, changed] of Object.entries(SUITES))
    for (const of of [1, 4]) {
      const { wrong, complete } = await findingsOf(changed, of, comparisons, of);
      rows.push([name, of > 1 ? `${of} parts` : "whole", ...[comparisons, wrong, complete].map(String)]);
    }
  return rows;
}
