// Seeded timings, fed through the product's own sampling and rules.
import type { Reading } from "../../src/judges/formats/reading.ts";
import type { Judge } from "../../src/judges/panel/panel.ts";
import { panelFrom } from "../../src/judges/panel/read.ts";
import type { AuditFile, Hold } from "../../src/ledger/schemas/audit.ts";
import type { Audited } from "../../src/verdict/audited.ts";
import { decide } from "../../src/verdict/decide.ts";
import { folderHolds, smallGains, swappedRounds } from "../../src/verdict/folders.ts";
import { Gaps } from "../../src/verdict/gaps.ts";
import { cacheHold, changesOf, firstRunExcess, oddFirstRuns } from "../../src/verdict/holds.ts";
import { nextRound, nextToConfirm, patienceFor, type Round } from "../../src/verdict/next.ts";
import { emptyResult, withRun } from "../../src/verdict/results.ts";

export type Noise = "normal" | "heavy-tailed";

export interface Scenario {
  name: string;
  /** Each fork's true time on the first measurement. The baseline's, and all on other measurements, are 100. */
  forks: number[];
  measurements?: number;
  /** The machine's speed wanders by a fifth over some dozens of runs. */
  drifts?: boolean;
}

const EQUAL = [100, 100, 100, 100];

export const SCENARIOS = {
  equal: { name: "all equal", forks: EQUAL },
  drift: { name: "all equal, with slow drift", forks: EQUAL, drifts: true },
  alone: { name: "one unchanged fork alone", forks: [100] },
  suite: { name: "all equal, a suite of 30", forks: EQUAL, measurements: 30 },
  five: { name: "one is 5% better", forks: [100, 95, 100, 100] },
  ten: { name: "one is 10% better", forks: [100, 90, 100, 100] },
  twice: { name: "one is twice as good", forks: [100, 50, 100, 100] },
  oneOfThirty: { name: "one is 30% better on one measurement of 30", forks: [100, 70, 100, 100], measurements: 30 },
} satisfies Record<string, Scenario>;

const SPREAD = 0.03;

const [judge] = panelFrom("", "", "agents: [{ name: speed, run: x, format: metric }]", null).judges as [Judge];

/** Park and Miller's generator: small, and the same on every machine. */
export function seeded(seed: number) {
  let state = seed;
  const uniform = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  const normal = (): number => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  // Student's t with two degrees of freedom, whose variance is infinite.
  return { uniform, normal, "heavy-tailed": () => normal() / Math.sqrt(-Math.log(uniform())) };
}

type Side = Audited & { truth: number; warmUp: Reading };

/** One comparison, run as `operations/audit/judging/` runs it, but with no budget and no rule for identical files. */
function simulate({ forks, measurements = 1, drifts }: Scenario, noise: Noise, random: ReturnType<typeof seeded>) {
  const phase = 2 * Math.PI * random.uniform();
  let runs = 0;
  const run = (truth: number, only?: string[]): Reading => {
    const speed = drifts ? 1 + 0.1 * Math.sin(phase + runs / 15) : 1;
    runs++;
    const names = only ?? Array.from({ length: measurements }, (_, n) => String(n));
    const time = (name: string): number => (name === "0" ? truth : 100) * speed * Math.exp(SPREAD * random[noise]());
    return { values: [], measurements: names.map((name) => ({ name, value: time(name), unit: "ns" })) };
  };
  const sideWith = (truth: number, n: number): Side => {
    const audit = { agents: [emptyResult(judge, "")], failed_gates: [] as string[], tree: String(n) } as AuditFile;
    return { name: String(n), audit, truth, warmUp: run(truth) };
  };
  const sample = ({ audit, truth, warmUp }: Side, seed: number, only?: string[]): void => {
    audit.agents = audit.agents.map((agent) => withRun(agent, judge, run(truth, only), seed, warmUp));
  };
  const sides = [100, ...forks].map(sideWith);
  const [baseline, ...candidates] = sides as [Side, ...Side[]];
  let decision = decide(candidates, baseline);
  let round: Round | undefined = { candidates, only: undefined, largest: [] };
  for (let seed = 0; round; seed++) {
    const { candidates: due, only } = round;
    const order = sides
      .filter((side) => side === baseline || due.includes(side))
      .map((side) => ({ side, at: random.uniform() }));
    for (const { side } of order.sort((a, b) => a.at - b.at)) sample(side, seed, only);
    decision = decide(candidates, baseline);
    round = nextRound(decision, judge.name, patienceFor(measurements));
  }
  /** What `confirm.ts` does where the yardstick is unchanged. */
  const confirm = (leader: Side): Hold[] => {
    const cached = oddFirstRuns(decision.gaps, leader, baseline).filter((change) => {
      const [first, before] = [leader.truth, 100].map(
        (truth) => run(truth, [change.mine.name]).measurements?.[0]?.value,
      );
      return firstRunExcess(change, first, before) > 0;
    });
    const [small] = smallGains(decision.gaps, leader, baseline);
    if (cached[0] || !small) return cached.map((change) => cacheHold(leader.name, change));
    const [own, start] = [leader.truth, 100].map(sideWith) as [Side, Side];
    for (let seed = 0; seed < swappedRounds(small); seed++) for (const side of [own, start]) sample(side, seed);
    return folderHolds(leader.name, small, new Gaps([own], start).lead(own, start, judge.name));
  };
  for (let leader = nextToConfirm(decision); leader; leader = nextToConfirm(decision)) {
    leader.audit.confirmed = { against: "0", holds: confirm(leader as Side) };
    decision = decide(candidates, baseline);
  }
  const { recommendation, winner, gaps } = decision;
  const [watched] = changesOf(gaps, candidates[1] ?? (candidates[0] as Audited), baseline);
  const truth = Math.log(100 / (forks[1] ?? 100));
  const isCovered = watched !== undefined && watched.low <= truth && truth <= watched.high;
  return { merged: recommendation === "merge" ? Number(winner?.name) - 1 : undefined, runs, isCovered };
}

/**
 * The share of comparisons that recommend `merge`, of the truly best fork where there is one and else of any;
 * their mean number of runs; and how often one fork's 95% interval held its true change.
 */
export function ratesOf(scenario: Scenario, noise: Noise, comparisons: number, seed: number) {
  const random = seeded(seed);
  const best = scenario.forks.findIndex((time) => time < 100);
  const outcomes = Array.from({ length: comparisons }, () => simulate(scenario, noise, random));
  return {
    merged: outcomes.filter(({ merged }) => merged !== undefined && (best < 0 || merged === best)).length / comparisons,
    runs: outcomes.reduce((sum, { runs }) => sum + runs, 0) / comparisons,
    covered: outcomes.filter(({ isCovered }) => isCovered).length / comparisons,
  };
}
