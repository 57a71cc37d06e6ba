import { expect, test } from "vitest";
import { judgeWith, rankWith, runnerOf, seeded, simulated } from "../../scripts/bench/world.ts";
import { changesOf } from "../../src/verdict/findings/judged.ts";

const NAMES = Array.from({ length: 20 }, (_, n) => `b${n}`);

/** A suite on a busy machine, of which b11 has this share of its time. As Go's do, its full names lose "-2" on one core. */
async function rank(seed, share, { startMs, eachMs, noise }) {
  const random = seeded(seed);
  const runner = runnerOf(random, ({ truth }, { only = NAMES }, isShared) => {
    const ms = startMs + eachMs * only.length;
    const measurements = only.map((name) => {
      const value = (name === "b11" ? truth : 1) * Math.exp((isShared ? noise : 0.25) * random.normal());
      return { name, id: `work.${name}${isShared ? "" : "-2"}`, unit: "ns", value };
    });
    const usage = { cpuMs: ms, idleMs: Math.abs(0.005 * ms * random.normal()), threads: 1 };
    return { ms: isShared ? 2 * ms : ms, reading: { values: [], measurements, usage } };
  });
  runner.list = async (sides) => new Map(sides.map((side) => [side, { names: NAMES }]));
  const [main, fork] = [simulated("main", 1, true), simulated("a", share, false)];
  const { gaps } = await rankWith(runner, judgeWith({ pairing: "auto" }), [main, fork], 180_000);
  const proven = changesOf(gaps, fork, main).filter(({ finding }) => finding === "better" || finding === "worse");
  return proven.map(({ mine }) => mine.name).join();
}

const SUITES = [
  { harness: "starts quickly", startMs: 400, eachMs: 170, noise: 0.025 },
  { harness: "starts slowly", startMs: 1500, eachMs: 300, noise: 0.012 },
];

const TRIES = 20;

async function findings(share, suite) {
  const all = [];
  for (let n = 1; n <= TRIES; n++) all.push(await rank(7919 * n, share, suite));
  return all;
}

test.each(SUITES)("5% in one benchmark of twenty is found with a harness that $harness", async (suite) => {
  const found = (await findings(0.95, suite)).filter((names) => names === "b11");
  expect(found.length).toBeGreaterThanOrEqual(0.9 * TRIES);
});

test("with no change, nothing is found", async () => {
  expect((await findings(1, SUITES[0])).filter(Boolean)).toEqual([]);
});
