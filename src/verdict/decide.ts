import { points, signed, some } from "../base/words.ts";
import type { Comparison } from "../ledger/schemas.ts";
import { agentOf, type Contender, exactOf, Gaps, ratioOf, SAMPLES_FOR_A_TEST } from "./gaps.ts";
import { gaveNoResult } from "./scoring.ts";

export interface Decision {
  gaps: Gaps;
  ranked: Contender[];
  winner: Contender | undefined;
  recommendation: Comparison["recommendation"];
  advice: string;
  /** The winner and those it does not beat, where each beats the baseline. */
  tied: Contender[];
  difference: Difference | undefined;
}

export interface Difference {
  judge: string;
  text: string;
}

const passedGates = ({ audit }: Contender): boolean => audit.failed_gates.length === 0;

/** Best first; those that failed a gate come last. */
export const rankOf = <T extends Contender>(candidates: T[]): T[] =>
  candidates.toSorted((a, b) => Number(passedGates(b)) - Number(passedGates(a)) || exactOf(b) - exactOf(a));

/** The largest weighted gap between two contenders, in words. One beyond noise comes before one within it. */
export function differenceOf(gaps: Gaps, a: Contender, b: Contender): Difference | undefined {
  const leads = gaps.weighted.map(({ agent, weight }) => ({ judge: agent, weight, ...gaps.lead(a, b, agent) }));
  const size = (lead: (typeof leads)[number]): number => Math.abs(lead.points) * lead.weight;
  const [top] = leads
    .filter((lead) => lead.points !== 0 || lead.side !== 0)
    .sort((x, y) => Math.abs(y.side) - Math.abs(x.side) || size(y) - size(x));
  if (!top) return undefined;
  const ratio = ratioOf(agentOf(a, top.judge), agentOf(b, top.judge));
  const gap = ratio ? `${ratio} than` : `${signed(top.points)} points against`;
  return { judge: top.judge, text: `${top.judge} ${gap} ${b.name}${top.side === 0 ? " (within noise)" : ""}` };
}

function whatWouldSettle(gaps: Gaps, winner: Contender, rival: Contender, other = rival.name): string {
  if (winner.files !== undefined && winner.files === rival.files) {
    return `${winner.name} and ${other} have the same files, so neither more samples nor another judge can tell them apart.`;
  }
  const silent = winner.audit.agents.filter(gaveNoResult).map(({ agent }) => agent);
  if (silent.length > 0) return `${some(silent)} gave no result for ${winner.name}. Mend that, then audit again.`;
  if (winner.audit.agents.length === 0 || rival.audit.agents.length === 0)
    return "Only a composite is known for one side, so no judge can be compared. Audit both.";
  const sides = (side: number): string[] =>
    gaps.weighted.filter(({ agent }) => gaps.lead(winner, rival, agent).side === side).map(({ agent }) => agent);
  if (exactOf(rival) > exactOf(winner) && sides(-1).length > 0) {
    return `${winner.name} is behind ${other} on ${some(sides(-1))}. Improve it, or add a judge for what it does better.`;
  }
  if (sides(1).length > 0 && sides(-1).length > 0) {
    return `${winner.name} leads on ${some(sides(1))} and ${other} on ${some(sides(-1))}. Weigh those judges differently, or add a judge that tells them apart.`;
  }
  const measured = gaps.weighted.filter(({ raw }) => raw?.value !== undefined);
  const most = Math.max(SAMPLES_FOR_A_TEST, ...measured.map(({ samples }) => samples?.length ?? 0));
  const more =
    measured.length > 0
      ? `Take more samples of ${some(measured.map(({ agent }) => agent))} (samples: ${most * 2}), or add`
      : "Add";
  return `No judge puts ${winner.name} ahead of ${other} beyond noise. ${more} a judge that tells them apart.`;
}

/** The verdict on a set of audits. It reads nothing else, so it can be simulated. */
export function decide(candidates: Contender[], baseline: Contender | undefined): Decision {
  const gaps = new Gaps(baseline ? [...candidates, baseline] : candidates);
  const ranked = rankOf(candidates);
  const [winner, ...rivals] = ranked.filter(passedGates);
  const common = { gaps, ranked, winner, tied: [] };
  if (!winner) {
    const advice = "No candidate passed every gate. Mend the failures, then audit again.";
    return { ...common, recommendation: "continue", advice, difference: undefined };
  }
  const others = [...ranked.slice(1), ...(baseline ? [baseline] : [])];
  const difference = others.map((other) => differenceOf(gaps, winner, other)).find(Boolean);
  // Beside rivals that only failed a gate, what the winner gains is the better part of the reason.
  const gain =
    baseline &&
    rivals.length === 0 &&
    ranked.length > 1 &&
    gaps.beats(winner, baseline) &&
    differenceOf(gaps, winner, baseline);
  if (difference && gain && gain.text !== difference.text) difference.text = `${gain.text}; ${difference.text}`;
  const beatsBaseline = (contender: Contender): boolean => !baseline || gaps.beats(contender, baseline);
  if (baseline && !beatsBaseline(winner)) {
    return {
      ...common,
      difference,
      recommendation: "continue",
      advice: whatWouldSettle(gaps, winner, baseline, "the baseline"),
    };
  }
  const borrowings = gaps.weighted.flatMap(({ agent }) => {
    const lead = (rival: Contender) => gaps.lead(rival, winner, agent);
    const [best] = rivals
      .filter((r) => lead(r).side === 1 && lead(r).gap === "decisive")
      .sort((a, b) => lead(b).points - lead(a).points);
    return best ? [`take ${agent} from ${best.name} (${signed(lead(best).points)} points)`] : [];
  });
  if (borrowings.length > 0) {
    return {
      ...common,
      difference,
      recommendation: "hybrid",
      advice: `Start from ${winner.name}, and ${borrowings.join(", and ")}.`,
    };
  }
  const unbeaten = rivals.filter((rival) => !gaps.beats(winner, rival));
  if (unbeaten[0]) {
    const tied = [winner, ...unbeaten].filter(beatsBaseline);
    return {
      ...common,
      difference,
      tied,
      recommendation: "continue",
      advice: whatWouldSettle(gaps, winner, unbeaten[0]),
    };
  }
  const beaten = [some(rivals.map(({ name }) => name)), baseline && "the baseline"].filter(Boolean);
  const advice =
    beaten.length > 0 ? `${winner.name} beats ${beaten.join(" and ")}.` : `Only ${winner.name} passed every gate.`;
  return { ...common, difference, recommendation: "merge", advice };
}

/** Why `loser` gives way to `winner`, which the user may have chosen against the scores. */
export function reasonFor(gaps: Gaps, loser: Contender, winner: Contender | undefined): string {
  if (!passedGates(loser)) return `Failed the gate ${some(loser.audit.failed_gates)}`;
  if (!winner) return "No winner";
  const scores = `${points(loser.audit.composite.score)} against ${points(winner.audit.composite.score)}`;
  const verb = gaps.beats(winner, loser) ? "Lost to" : gaps.beats(loser, winner) ? "Passed over for" : "Tied with";
  const difference = differenceOf(gaps, loser, winner);
  return `${verb} ${winner.name}, ${scores}${difference ? `: ${difference.text}` : ""}`;
}
