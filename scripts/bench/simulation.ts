// Seeded timings, fed through the product's own sampling and rules.
import type { Reading } from "../../src/judges/formats/reading.ts";
import type { Judge } from "../../src/judges/panel/panel.ts";
import { panelFrom } from "../../src/judges/panel/read.ts";
import type { AuditFile } from "../../src/ledger/schemas.ts";
import type { Audited } from "../../src/verdict/audited.ts";
import { decide } from "../../src/verdict/decide.ts";
import { changesOf, firstRunExcess, oddFirstRuns } from "../../src/verdict/holds.ts";
import { nextRound, patienceFor, type Round } from "../../src/verdict/next.ts";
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
function seeded(seed: number) {
  let state = seed;
  const uniform = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  const normal = (): number => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  // Student's t with two degrees of freedom, whose variance is infinite.
  return { uniform, normal, "heavy-tailed": () => normal() / Math.sqrt(-Math.log(uniform())) };
}

/** One comparison, run as `operations/audit/rounds.ts` runs it, but with no budget and no rule for identical files. */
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
  const sides = [100, ...forks].map((truth, n) => {
    const audit = { agents: [emptyResult(judge, "")], failed_gates: [] as string[], tree: String(n) } as AuditFile;
    return { name: String(n), audit, truth, warmUp: run(truth) };
  });
  const [baseline, ...candidates] = sides as [(typeof sides)[number], ...typeof sides];
  let decision = decide(candidates, baseline);
  let round: Round | undefined = { candidates, only: undefined };
  for (let seed = 0; round; seed++) {
    const { candidates: due, only } = round;
    const order = sides
      .filter((side) => side === baseline || due.includes(side))
      .map((side) => ({ side, at: random.uniform() }));
    for (const { side } of order.sort((a, b) => a.at - b.at))
      side.audit.agents = side.audit.agents.map((agent) =>
        withRun(agent, judge, run(side.truth, only), seed, side.warmUp),
      );
    decision = decide(candidates, baseline);
    round = nextRound(decision, judge.name, patienceFor(measurements));
  }
  for (const leader of candidates.filter((one) => decision.unconfirmed.includes(one))) {
    const [mine, theirs] = [run(leader.truth), run(100)];
    const isOdd = oddFirstRuns(decision.gaps, leader, baseline).some((change) => {
      const [first, before] = [mine, theirs].map((one) => one.measurements?.[Number(change.mine.name)]?.value);
      return firstRunExcess(change, first, before) > 0;
    });
    leader.audit.confirmed = { against: "0", holds: isOdd ? [{ kind: "measurement", message: "" }] : [] };
  }
  const { recommendation, winner, gaps } = decide(candidates, baseline);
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
