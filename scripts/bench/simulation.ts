import { panelFrom } from "../../src/judges/panel/read.ts";
import type { AuditFile } from "../../src/ledger/schemas.ts";
import { decide } from "../../src/verdict/decide.ts";
import type { Contender } from "../../src/verdict/gaps.ts";
import { compositeOf, medianOf, resultOf } from "../../src/verdict/scoring.ts";

export type Noise = "normal" | "heavy-tailed";

export interface Scenario {
  name: string;
  /** Each fork's true time; the baseline's is 100. */
  forks: number[];
  noise: Noise;
}

const SAMPLES = 10;
const SPREAD = 0.03;

export const SCENARIOS: Scenario[] = (["normal", "heavy-tailed"] as const).flatMap((noise) => [
  { name: "four identical forks", forks: [100, 100, 100, 100], noise },
  { name: "a lone unchanged fork", forks: [100], noise },
  { name: "one fork of four is 10% better", forks: [100, 90, 100, 100], noise },
]);

/** Park and Miller's generator: small, and the same on every machine. */
function seeded(seed: number): Record<Noise, () => number> {
  let state = seed;
  const uniform = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  const normal = (): number => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  // Student's t with two degrees of freedom, whose variance is infinite.
  return { normal, "heavy-tailed": () => normal() / Math.sqrt(-Math.log(uniform())) };
}

/**
 * The share of comparisons that recommend `merge`: of the truly best fork where there is one, else of any.
 * It runs the product's own scoring and verdict, without the rule that identical files always tie.
 */
export function mergeRate({ forks, noise }: Scenario, comparisons: number, seed: number): number {
  const draw = seeded(seed)[noise];
  const [judge] = panelFrom(
    "",
    "",
    `agents: [{ name: speed, run: x, format: metric, samples: ${SAMPLES} }]`,
    null,
  ).judges;
  if (!judge) throw new Error("The panel has no judge");
  const hear = (truth: number) => ({
    judge,
    log: "",
    readings: [{ values: Array.from({ length: SAMPLES }, () => truth * Math.exp(SPREAD * draw())) }],
  });
  const best = forks.findIndex((time) => time < 100);
  let merges = 0;
  for (let run = 0; run < comparisons; run++) {
    const first = hear(100);
    const [baseline, ...candidates] = [first, ...forks.map(hear)].map((runs, n): Contender => {
      const result = resultOf(runs, medianOf(first));
      return {
        name: String(n - 1),
        audit: { agents: [result.agent], composite: compositeOf([result]), failed_gates: [] as string[] } as AuditFile,
      };
    });
    const { recommendation, winner } = decide(candidates, baseline);
    if (recommendation === "merge" && (best < 0 || winner?.name === String(best))) merges++;
  }
  return merges / comparisons;
}
