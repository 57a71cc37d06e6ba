// Made-up histories with seeded timings, searched by the product's own bisection and scheduler.
import { carriersOf } from "../../src/operations/bisect/search/carriers.ts";
import { compareEnds } from "../../src/operations/bisect/search/findings.ts";
import { forRounds, type Lab } from "../../src/operations/bisect/search/lab.ts";
import { type FoundStep, Search } from "../../src/operations/bisect/search/steps.ts";
import { judgeWith, type Noise, type Random, runnerOf, type Simulated, seeded, simulated } from "./world.ts";

const COMMITS = 1000;
const SPREAD = 0.03;

export interface History {
  name: string;
  /** How many times slower each step makes it. They are put at random commits. */
  steps: number[];
  /** So many commits before each step do not build. */
  broken?: number;
  /** Each step is spread over so many commits. */
  over?: number;
}

export const HISTORIES = {
  one: { name: "one step of 10%", steps: [1.1] },
  two: { name: "two steps of 10%", steps: [1.1, 1.1] },
  mixed: { name: "a loss of 30% and a gain of 10%", steps: [1.3, 0.9] },
  small: { name: "one step of 5%", steps: [1.05] },
  broken: { name: "a step of 10% after 20 commits that do not build", steps: [1.1], broken: 20 },
  slide: { name: "a slide of 30% over 200 commits", steps: [1.3], over: 200 },
  equal: { name: "equal ends", steps: [] },
} satisfies Record<string, History>;

export const judge = forRounds(judgeWith());

/** `timeOf` gives nothing for a commit that does not build. */
export function labOf(noise: Noise, random: Random, timeOf: (commit: string) => number | undefined) {
  let runs = 0;
  const runner = runnerOf<string>(random, ({ truth }) => {
    runs++;
    const time = timeOf(truth);
    if (time === undefined) return { ms: 1, failure: { failure: "broke" } };
    const value = time * Math.exp(SPREAD * random[noise]());
    return { ms: 1, reading: { values: [], measurements: [{ name: "time", value, unit: "ns" }] } };
  });
  const notes = new Map<string, unknown>();
  let held: string[] = [];
  const lab: Lab<Simulated<string>> = {
    runner,
    memory: { recall: <T>(key: string) => notes.get(key) as T, note: (key, found) => notes.set(key, found) },
    // As in the product, three checkouts are held, and a new one needs its warm-up.
    async sidesAt(commits) {
      const sides = commits.map((one, n) => ({ ...simulated(one, one, n === 0), isWarm: held.includes(one) }));
      held = [...held.filter((one) => !commits.includes(one)), ...commits].slice(-3);
      return sides;
    },
    pace() {},
    branchesOf: async () => [],
    isTakenFrom: async () => false,
  };
  return { lab, runs: () => runs };
}

async function simulate({ steps, broken = 0, over = 1 }: History, noise: Noise, random: Random) {
  const room = Math.max(over, broken + 1);
  const places = steps.map(() => room + Math.floor(random.uniform() * (COMMITS - room + 1)));
  const shareAt = (commit: number, place: number): number => Math.max(0, Math.min(1, (commit - place) / over + 1));
  const timeAt = (commit: number): number =>
    places.reduce((time, place, n) => time * (steps[n] as number) ** shareAt(commit, place), 100);
  const isBroken = (commit: number): boolean => places.some((place) => commit < place && commit >= place - broken);
  const { lab, runs } = labOf(noise, random, (commit) =>
    isBroken(Number(commit)) ? undefined : timeAt(Number(commit)),
  );
  const line = Array.from({ length: COMMITS + 1 }, (_, n) => String(n));
  const [ends] = await compareEnds(lab, judge, ["0", String(COMMITS)]);
  const search = ends?.isProven ? new Search(lab, { judge, name: "time" }, line, ends) : undefined;
  await search?.run();
  const found = search?.steps ?? [];
  // A slide is right if the range holds its middle half, and is not twice as long.
  const isAt = ({ kind, at, commits }: FoundStep, place: number): boolean =>
    over > 1
      ? kind === "slide" && at >= place - over / 4 && at - commits <= place - (3 * over) / 4 && commits < 2 * over
      : kind !== "slide" && at === place && commits === broken + 1;
  return {
    isRight: found.length === places.length && places.every((place) => found.some((step) => isAt(step, place))),
    blames: found.some(
      ({ kind, at }) => kind === "commit" && !places.some((place) => at <= place && at > place - over),
    ),
    runs: runs(),
  };
}

/** The shares of searches that were exactly right, that were so within 200 runs, and that named an innocent commit. */
export async function bisectRates(history: History, noise: Noise, searches: number, seed: number) {
  const random = seeded(seed);
  const all: Awaited<ReturnType<typeof simulate>>[] = [];
  while (all.length < searches) all.push(await simulate(history, noise, random));
  const share = (counts: (one: (typeof all)[number]) => boolean): number => all.filter(counts).length / searches;
  return {
    right: share(({ isRight }) => isRight),
    within200: share(({ isRight, runs }) => isRight && runs <= 200),
    blames: share(({ blames }) => blames),
    runs: all.reduce((sum, { runs }) => sum + runs, 0) / searches,
  };
}

/** For a commit of 40 hunks in 8 files, of which one makes a step: how often just that one is named, and the runs it takes. */
export async function hunkRates(step: number, searches: number, seed: number) {
  const random = seeded(seed);
  const units = Array.from({ length: 40 }, (_, id) => ({ file: String(Math.floor(id / 5)), words: [] }));
  const totals = { right: 0, runs: 0 };
  for (let n = 0; n < searches; n++) {
    const culprit = Math.floor(random.uniform() * units.length);
    const { lab, runs } = labOf("normal", random, (kept) =>
      kept.split(",").includes(`${culprit}`) ? 100 * step : 100,
    );
    const [from, commit] = ["none", [...units.keys()].join()];
    const [ends] = await compareEnds(lab, judge, [from, commit]);
    const before = runs();
    const commitWith = async (kept: number[]): Promise<string> => kept.join();
    if (!ends?.isProven) continue;
    const { ids } = await carriersOf(lab, { judge, name: "time" }, { ...ends, from, commit }, units, commitWith);
    totals.right += Number(ids.join() === String(culprit));
    totals.runs += runs() - before;
  }
  return { right: totals.right / searches, runs: totals.runs / searches };
}

export async function bisect(searches = 100): Promise<string[][]> {
  const share = (part: number): string => `${(100 * part).toFixed(1)}%`;
  const rows = [
    ["History", "Right", "Within 200 runs", "Wrong commit", "Runs", "Right, heavy tails", "Wrong commit", "Runs"],
  ];
  for (const history of Object.values<History>(HISTORIES)) {
    const { right, within200, blames, runs } = await bisectRates(history, "normal", searches, 1);
    const heavy = await bisectRates(history, "heavy-tailed", searches, 1);
    const shares = [right, within200, blames].map(share);
    rows.push([
      history.name,
      ...shares,
      runs.toFixed(0),
      share(heavy.right),
      share(heavy.blames),
      heavy.runs.toFixed(0),
    ]);
  }
  for (const percent of [10, 5]) {
    const { right, runs } = await hunkRates(1 + percent / 100, searches, 1);
    rows.push([`the one hunk of 40 behind a step of ${percent}%`, share(right), "", "", runs.toFixed(0), "", "", ""]);
  }
  return rows;
}
