// A decision in words.

import { count, points, quote, signed, some, theGate } from "../base/text/words.ts";
import { type Audited, agentIn, gaveNoResult } from "./audited.ts";
import type { Decision } from "./decide.ts";
import { meanText, wordsFor } from "./findings/judged.ts";
import type { Gaps, Lead } from "./gaps.ts";
import { moreRounds } from "./unsettled.ts";

export interface Difference {
  judge: string;
  text: string;
}

function gapText(gaps: Gaps, a: Audited, b: Audited, judge: string): string {
  const lead = gaps.lead(a, b, judge);
  const { changes, side, points: gap } = lead;
  if (side === 0 && changes.length > 0) return `no change on ${judge} against ${b.name}`;
  const telling = changes.filter(({ finding }) => finding === (side > 0 ? "better" : "worse"));
  const [top] = telling.toSorted((x, y) => Math.abs(y.gain) - Math.abs(x.gain));
  if (!top && lead.overall) return `${meanText(lead)} than ${b.name}`;
  if (top && changes.length > 1) {
    const more = telling.length > 1 ? `, and ${count(telling.length - 1, "other measurement")} too` : "";
    return `${top.mine.name} ${wordsFor(top)} than ${b.name}${more}`;
  }
  if (top) return `${judge} ${wordsFor(top)} than ${b.name}`;
  const [mine, theirs] = [a, b].map(({ audit }) => agentIn(audit, judge)?.raw?.tests);
  const failures = mine && theirs && side !== 0 ? theirs.failed - mine.failed : 0;
  if (failures === 0) return `${judge} ${signed(gap)} points against ${b.name}`;
  return `${judge} ${count(Math.abs(failures), failures > 0 ? "failure" : "more failure")}${failures > 0 ? " fewer" : ""} than ${b.name}`;
}

/** The largest weighted gap between two candidates. One beyond noise comes first, and of those one on the side `wanted`. */
export function differenceOf(gaps: Gaps, a: Audited, b: Audited, wanted = 1): Difference | undefined {
  const leads = gaps.weighted.map(({ agent, weight }) => ({ judge: agent, weight, ...gaps.lead(a, b, agent) }));
  const rank = ({ side }: Lead): number => Math.abs(side) + Number(side === wanted);
  const size = (lead: (typeof leads)[number]): number => Math.abs(lead.points) * lead.weight;
  const [top] = leads
    .filter((lead) => lead.points !== 0 || lead.side !== 0)
    .sort((x, y) => rank(y) - rank(x) || size(y) - size(x));
  return (
    top && {
      judge: top.judge,
      text: `${gapText(gaps, a, b, top.judge)}${top.side !== 0 ? "" : top.overall ? " is proven" : " (not proven)"}`,
    }
  );
}

/** The winner's largest gain over the baseline; without one, over the next best. */
export function keyDifference({ gaps, winner, ranked }: Decision): Difference | undefined {
  const others = gaps.baseline ? [gaps.baseline] : ranked.slice(1);
  return winner && others.map((other) => differenceOf(gaps, winner, other)).find(Boolean);
}

function whatWouldSettle(gaps: Gaps, winner: Audited, rival: Audited, other: string, rank: string): string {
  if (winner.files !== undefined && winner.files === rival.files) {
    return `${winner.name} and ${other} have the same files, so neither more samples nor another judge can tell them apart.`;
  }
  const silent = winner.audit.agents.filter(gaveNoResult).map(({ agent }) => agent);
  if (silent.length > 0) return `${some(silent)} gave no result for ${winner.name}. Mend that, then:  ${rank}`;
  const unknown = gaps.weighted.map(({ agent }) => agent).filter((judge) => gaps.provesNothing(judge));
  if (unknown.length > 0) {
    const way = rank.includes(" --bench-from ")
      ? `Those benchmarks may need code or a package that it lacks. Commit that first, then:  ${rank}`
      : `Mend it there, or if the change brings the benchmark:  ${rank} --bench-from ${quote(winner.name)}`;
    return `The baseline gave no result on ${some(unknown)}, so that proves nothing. ${way}`;
  }
  if (winner.audit.agents.length === 0 || rival.audit.agents.length === 0)
    return "Only a composite is known for one side, so no judge can be compared. Audit both.";
  const [ahead = [], behind = []] = [1, -1].map((side) =>
    gaps.weighted.filter(({ agent }) => gaps.lead(winner, rival, agent).side === side).map(({ agent }) => agent),
  );
  if (ahead.length > 0 && behind.length > 0)
    return `${winner.name} leads on ${some(ahead)} and ${other} on ${some(behind)}. Weigh those judges differently, or add one that tells them apart, then:  ${rank}`;
  if (behind.length > 0) return `${winner.name} is behind ${other} on ${some(behind)}. Improve it, then:  ${rank}`;
  if (gaps.finding(winner, rival) === "mixed")
    return `${winner.name} gains on some measurements and loses on others. To weigh just some:  ${rank} --only <glob>`;
  const more = moreRounds(gaps, winner, rival, rank) ?? `Add a judge that tells them apart, then:  ${rank}`;
  return `No judge puts ${winner.name} ahead of ${other} beyond noise. ${more}`;
}

/** What advice may tell the user to run. */
export interface Commands {
  rank: string;
  /** Unset where `bc:ship` would rank other candidates, or against another baseline. */
  ship?: string;
  /** The candidates that are forks: no task merges or combines any other. */
  forks: Audited[];
}

/** What the recommendation means, and for `continue` the command that would settle it. */
export function adviceFor(decision: Decision, { rank, ship, forks }: Commands): string {
  const { gaps, winner, rivals, gains, tied, borrowings, holds, unconfirmed } = decision;
  const { baseline } = gaps;
  const held = [...new Set(holds.filter(({ allowed }) => !allowed).map(({ kind }) => `--allow ${kind}`))].join(" ");
  if (!winner) {
    const broken = baseline?.audit.failed_gates ?? [];
    const silent = baseline?.audit.agents.find((one) => broken.includes(one.agent) && gaveNoResult(one));
    if (!held && silent)
      return `No candidate passed every gate. On the baseline too, ${silent.critical_issues[0]}. Mend that, then:  ${rank}`;
    if (!held && broken.length > 0)
      return `No candidate passed every gate, and the baseline fails ${some(broken)} too. Mend that, or let known failures through with "required: no-new-failures" in the panel (bc:init writes it out), then:  ${rank}`;
    return held
      ? `Every candidate that passed its gates has a hold. Look at them; ${held} waives that.`
      : `No candidate passed every gate. Mend the failures, then:  ${rank}`;
  }
  if (baseline && !gains) return whatWouldSettle(gaps, winner, baseline, "the baseline", rank);
  if (borrowings.length > 0) {
    const takes = borrowings.map(
      ({ judge, from }) => `take ${judge} from ${from.name} (${signed(gaps.lead(from, winner, judge).points)} points)`,
    );
    const parts = [...new Set([winner, ...borrowings.map(({ from }) => from)])];
    const combine = `:  mise run bc:combine ${parts.map(({ name }) => quote(name)).join(" ")}`;
    return `Start from ${winner.name}, and ${takes.join(", and ")}${parts.every((one) => forks.includes(one)) ? combine : "."}`;
  }
  if (tied[1]) return whatWouldSettle(gaps, winner, tied[1], tied[1].name, rank);
  if (decision.recommendation === "continue" && unconfirmed.length === 0) {
    const land = ship ? `${ship} ${held}` : `mise run bc:merge ${quote(winner.name)}`;
    const omitted = holds.find(({ kind, allowed }) => kind === "unchecked" && !allowed);
    if (omitted && !forks.includes(winner)) return omitted.message;
    return `${winner.name} leads, but has a hold. Look at it${forks.includes(winner) ? `; to land it all the same:  ${land}` : " before you merge it."}`;
  }
  if (unconfirmed.length > 0)
    return `${winner.name} leads, but has further runs to pass before it can be trusted:  ${rank}`;
  const beaten = [
    some(rivals.filter((one) => gaps.beats(winner, one)).map(({ name }) => name)),
    baseline && "the baseline",
  ];
  const names = beaten.filter(Boolean).join(" and ");
  return names ? `${winner.name} beats ${names}.` : `Only ${winner.name} passed every gate.`;
}

/** Why `loser` gives way to `winner`, which the user may have chosen against the scores. */
export function reasonFor(gaps: Gaps, loser: Audited, winner: Audited | undefined): string {
  const failed = gaps.failedGates(loser);
  const onlyDiffers = failed.every((gate) => agentIn(loser.audit, gate)?.same?.difference);
  if (failed.length > 0) return onlyDiffers ? "Gave other answers than the baseline" : `Failed ${theGate(failed)}`;
  if (!winner) return "No winner";
  const { baseline } = gaps;
  const onlyWinnerGains = baseline && gaps.beats(winner, baseline) && !gaps.beats(loser, baseline);
  const isAhead = gaps.beats(loser, winner);
  const verb = isAhead ? "Passed over for" : gaps.beats(winner, loser) || onlyWinnerGains ? "Lost to" : "Tied with";
  const scores = `${points(loser.audit.composite.score)} against ${points(winner.audit.composite.score)}`;
  const difference = differenceOf(gaps, loser, winner, isAhead ? 1 : -1);
  const isTelling = difference && (verb !== "Lost to" || gaps.beats(winner, loser));
  return `${verb} ${winner.name}, ${scores}${isTelling ? `: ${difference.text}` : verb === "Lost to" ? ": no proven gain" : ""}`;
}
