import { figure, round } from "../base/words.ts";
import type { AgentResult, AuditFile, Gap } from "../ledger/schemas.ts";
import { timesBetter } from "./scoring.ts";
import { differ } from "./significance.ts";

const NOISE_POINTS = 3;
const DECISIVE_POINTS = 10;
export const SAMPLES_FOR_A_TEST = 5;

/**
 * Shared among rivals and sampled judges. Low enough that an unchanged fork wins well under 3% of the time,
 * and high enough that five clean samples can still settle four forks.
 */
const FALSE_ALARM_RATE = 0.035;

export interface Contender {
  name: string;
  audit: AuditFile;
  /** Set where equal files must mean equal merit; audits named by id are taken as they are. */
  files?: string;
}

/** How far the first side is ahead on one judge. */
export interface Lead {
  points: number;
  gap: Gap;
  /** 1 or -1 for a side that is ahead beyond noise. */
  side: 1 | 0 | -1;
}

export const agentOf = ({ audit }: Contender, judge: string): AgentResult | undefined =>
  audit.agents.find(({ agent }) => agent === judge);

export const exactOf = ({ audit }: Contender): number => audit.composite.exact ?? audit.composite.score;

const isTestable = (agent: AgentResult | undefined): boolean => (agent?.samples?.length ?? 0) >= SAMPLES_FOR_A_TEST;

/** Like "1.8× faster", for two measurements. */
export function ratioOf(mine: AgentResult | undefined, theirs: AgentResult | undefined): string | null {
  const { value, goal = "lower", unit = "" } = mine?.raw ?? {};
  const other = theirs?.raw?.value;
  if (value === undefined || other === undefined || value <= 0 || other <= 0 || value === other) return null;
  const ratio = timesBetter(value, other, goal);
  const size = Math.max(ratio, 1 / ratio);
  const isSpeed = /(^|[\W_])([nuµm]?s|secs?|seconds|time|latency|duration|ops|rps|qps|hz)$/i.test(unit);
  const word = isSpeed ? (ratio > 1 ? "faster" : "slower") : value < other ? "lower" : "higher";
  const percent = (100 * Math.abs(value - other)) / other;
  return size < 1.1
    ? `${figure(Number(percent.toPrecision(2)))}% ${word}`
    : `${size < 10 ? size.toFixed(1) : Math.round(size)}× ${word}`;
}

/** Tells real gaps from noise among one set of contenders, the baseline included. */
export class Gaps {
  readonly judges: AgentResult[];
  private readonly level: number;
  private readonly known = new Map<string, Lead>();

  constructor(private readonly contenders: Contender[]) {
    const agents = contenders.flatMap(({ audit }) => audit.agents);
    this.judges = agents.filter((one, n) => agents.findIndex(({ agent }) => agent === one.agent) === n);
    const tested = new Set(agents.filter(isTestable).map(({ agent }) => agent));
    this.level = FALSE_ALARM_RATE / Math.max(1, (contenders.length - 1) * tested.size);
  }

  lead(a: Contender, b: Contender, judge: string): Lead {
    const key = `${this.contenders.indexOf(a)} ${this.contenders.indexOf(b)} ${judge}`;
    const lead = this.known.get(key) ?? this.measure(a, b, judge);
    this.known.set(key, lead);
    return lead;
  }

  private measure(a: Contender, b: Contender, judge: string): Lead {
    const [mine, theirs] = [agentOf(a, judge), agentOf(b, judge)];
    if (!mine || !theirs) return { points: 0, gap: "noise", side: 0 };
    const points = round(mine.composite - theirs.composite);
    let side = Math.abs(points) < (mine.noise ?? NOISE_POINTS) ? 0 : Math.sign(points);
    if (a.files !== undefined && a.files === b.files) side = 0;
    else if (isTestable(mine) && isTestable(theirs) && a.audit.machine === b.audit.machine) {
      // Scores round, and flatten out far from the reference; the medians still say who is ahead.
      const rise = Math.sign((mine.raw?.value ?? mine.composite) - (theirs.raw?.value ?? theirs.composite));
      const significant = differ(mine.samples ?? [], theirs.samples ?? [], this.level);
      side = significant ? (mine.raw?.goal === "lower" ? -rise : rise) : 0;
    }
    if (side === 0) return { points, gap: "noise", side: 0 };
    return { points, gap: Math.abs(points) > DECISIVE_POINTS ? "decisive" : "clear", side: side > 0 ? 1 : -1 };
  }

  /** Judges with no weight only gate or inform. */
  get weighted(): AgentResult[] {
    return this.judges.filter(({ weight }) => weight > 0);
  }

  beats(a: Contender, b: Contender): boolean {
    const ahead = exactOf(a) - exactOf(b);
    if (ahead <= 0) return false;
    const sides = this.weighted.map(({ agent }) => this.lead(a, b, agent).side);
    return sides.includes(1) && (round(ahead) >= NOISE_POINTS || !sides.includes(-1));
  }
}
