import fc from "fast-check";
import { expect, test } from "vitest";
import { TRIM_SCENARIOS, trimRates } from "../../../scripts/bench/trimming.ts";
import { passes } from "../../../src/operations/trim/search/reduce.ts";
import { OutOfBudget, search } from "../../../src/operations/trim/search/search.ts";

const check = (...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 7, numRuns: 200 });

function memory() {
  const known = new Map();
  return { recall: (key) => known.get(key), note: (key, found) => known.set(key, found) };
}

/** Some units carry a gain, and `[a, b]` means that a breaks without b. */
const worlds = fc.integer({ min: 1, max: 30 }).chain((size) => {
  const id = fc.nat(size - 1);
  return fc.record({
    units: fc.array(fc.record({ file: fc.constantFrom("a", "b", "c"), words: fc.constant([]) }), {
      minLength: size,
      maxLength: size,
    }),
    gains: fc.uniqueArray(id, { minLength: 1, maxLength: 3 }),
    needs: fc.array(fc.tuple(id, id), { maxLength: 6 }),
  });
});

function outcomeIn({ gains, needs }, kept) {
  if (needs.some(([a, b]) => kept.includes(a) && !kept.includes(b))) return { gate: "tests" };
  return gains.every((id) => kept.includes(id)) ? {} : { gain: "speed" };
}

function judgesIn(world, { trials = Infinity, seen = [], quick = world } = {}) {
  return {
    async trial(kept, care) {
      if (seen.length >= trials) throw new OutOfBudget();
      seen.push(kept);
      return outcomeIn(care === 0 ? quick : world, kept);
    },
    confirm: async (kept) => (passes(outcomeIn(world, kept)) ? { proof: kept } : { refused: "no" }),
  };
}

test("what it keeps passes, and no single unit of it can go", () =>
  check(worlds, async (world) => {
    const { kept, reasons, ending } = await search(world.units, judgesIn(world), memory());
    expect([ending, outcomeIn(world, kept)]).toEqual(["complete", {}]);
    for (const id of kept) {
      expect(
        passes(
          outcomeIn(
            world,
            kept.filter((other) => other !== id),
          ),
        ),
      ).toBe(false);
      expect(passes(reasons.get(id))).toBe(false);
    }
  }));

test("stopped at any trial it gives a set that passes, and goes on to the same result with no trial twice", () =>
  check(worlds, fc.nat(20), async (world, trials) => {
    const [straight, before, after, notes] = [[], [], [], memory()];
    const whole = await search(world.units, judgesIn(world, { seen: straight }), memory());
    const stopped = await search(world.units, judgesIn(world, { seen: before, trials }), notes);
    expect(outcomeIn(world, stopped.kept)).toEqual({});
    expect(await search(world.units, judgesIn(world, { seen: after }), notes)).toEqual(whole);
    expect([...before, ...after]).toEqual(straight);
  }));

test("whatever the quick looks say, the result is confirmed", () =>
  check(worlds, fc.nat(60), async (world, trials) => {
    const quick = { gains: world.gains.slice(1), needs: [] };
    const { kept } = await search(world.units, judgesIn(world, { quick, trials }), memory());
    expect(outcomeIn(world, kept)).toEqual({});
  }));

test("when only a confirmation can see what is missing, it goes back to a larger set", async () => {
  const units = Array.from({ length: 16 }, () => ({ file: "a", words: [] }));
  const judges = {
    trial: async (kept) => (kept.includes(0) ? {} : { gain: "speed" }),
    confirm: async (kept) => (kept.includes(3) ? { proof: kept } : { refused: "held", isFinal: true }),
  };
  expect(await search(units, judges, memory())).toMatchObject({ kept: [0, 1, 2, 3], ending: "unconfirmed" });
});

test("units that break without each other go together if they earn nothing, and stay together if they do", async () => {
  const ring = (ids) => ids.map((id, n) => [id, ids[(n + 1) % ids.length]]);
  const rename = [1, 6, 11, 16];
  const units = Array.from({ length: 20 }, (_, id) => ({
    file: "abcd"[id % 4],
    words: rename.includes(id) ? ["total"] : [],
  }));
  const world = { gains: [3], needs: [...ring(rename), ...ring([3, 12]), ...ring([5, 18])] };
  const { kept, reasons } = await search(units, judgesIn(world), memory());
  expect(kept).toEqual([3, 12]);
  expect(kept.map((id) => reasons.get(id))).toEqual([{ gain: "speed" }, { gain: "speed" }]);
});

test("of 40 hunks under noise it finds exactly the two that matter, in few trials", async () => {
  const { exact, trials } = await trimRates(TRIM_SCENARIOS.twofold, "normal", 100, 2);
  expect(exact).toBeGreaterThanOrEqual(0.95);
  expect(trials).toBeLessThanOrEqual(40);
});
