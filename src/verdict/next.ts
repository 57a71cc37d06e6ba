// What to run next. Sampling goes on while a further round could change the verdict.
import type { AgentResult } from "../ledger/schemas/audit.ts";
import { type Audited, agentIn, type HoldRules, isOpinion } from "./audited.ts";
import { type Decision, decide } from "./decide.ts";
import { type Change, MIN_ROUNDS } from "./findings/change.ts";
import { smallGains } from "./folders.ts";
import type { Lead } from "./gaps.ts";
import { isConfirmed } from "./holds.ts";

/** The rounds after which an unsettled change is given up, in a judge's first budget. A suite's are dearer. */
export const patienceFor = (measurements: number): number => (measurements > 1 ? 15 : 40);

/** One that looks real gets this many times as long. */
const EXTRA_PATIENCE = 3;

/** A leader is not shipped while it may still hide a loss of this size, or one past its `max_regression`. */
const LARGE_LOSS = 0.1;

const ANSWERS = 3;

export interface Round {
  candidates: Audited[];
  /** The measurements in doubt; unset if all are needed. */
  only: string[] | undefined;
  /** The measurements in doubt, largest change first. */
  largest: string[];
}

/** Whether a gain (side 1) or a loss (side -1) of at least `size` is still open, in one of `among` measurements. */
function isOpen(change: Change, side: number, size: number, patience: number, among: number): boolean {
  const { finding, rounds, worthwhile } = change;
  if (finding !== "unsettled") return false;
  const [likely, margin] = [side * change.gain, change.high - change.gain];
  // Among many measurements, some always look real.
  const clarity = likely / margin / (1 + 0.35 * Math.log(among));
  if (rounds < MIN_ROUNDS || clarity > 1) return rounds < EXTRA_PATIENCE * patience;
  // Giving up too soon loses a real gain, so the interval is stretched.
  const reach = likely + 1.3 * margin;
  return reach >= Math.max(size, worthwhile) && rounds < (clarity > 0.8 ? EXTRA_PATIENCE : 1) * patience;
}

const bestGain = ({ changes }: Lead): number => changes.reduce((best, { gain }) => Math.max(best, gain), 0);

/** The next round of one judge, or nothing once its part of the verdict is settled. The baseline runs in every round. */
export function nextRound(decision: Decision, judge: string, patience: number): Round | undefined {
  const { gaps, winner, rivals, gains } = decision;
  const { baseline } = gaps;
  if (!winner || gaps.provesNothing(judge)) return undefined;
  const candidates = new Set<Audited>();
  const sizes = new Map<string, number>();
  let needsAll = false;

  /** `gain` and `loss` are the least that matter, for one measurement and for a suite's mean. */
  const look = (a: Audited, b: Audited, gain: [number, number], loss: number): void => {
    const { changes, overall } = gaps.lead(a, b, judge);
    const inDoubt = (change: Change, size: number, among = 1): boolean =>
      isOpen(change, 1, size, patience, among) || isOpen(change, -1, loss, patience, among);
    const open = changes.filter((change) => inDoubt(change, gain[0], changes.length));
    const meanIsOpen = changes.length > 1 && overall !== undefined && inDoubt(overall, gain[1]);
    for (const { mine, gain } of open) sizes.set(mine.name, Math.max(Math.abs(gain), sizes.get(mine.name) ?? 0));
    needsAll ||= meanIsOpen;
    if (open.length > 0 || meanIsOpen) for (const one of [a, b]) if (one !== baseline) candidates.add(one);
  };

  if (baseline) {
    const lead = gaps.lead(winner, baseline, judge);
    const loss = Math.min(LARGE_LOSS, agentIn(winner.audit, judge)?.rules?.max_regression ?? Infinity);
    look(winner, baseline, gains ? [Infinity, Infinity] : [0, 0], gains ? loss : 0);
    // A rival matters only while it may gain as much as the leader.
    for (const rival of rivals) look(rival, baseline, [bestGain(lead), lead.overall?.gain ?? 0], Infinity);
  }
  for (const rival of rivals.filter((one) => !baseline || gaps.beats(one, baseline))) {
    if (!gaps.beats(winner, rival)) look(rival, winner, [0, 0], 0);
    else if (gaps.lead(rival, winner, judge).points > 0) look(rival, winner, [Infinity, Infinity], Infinity);
  }
  const largest = [...sizes].sort(([, a], [, b]) => b - a).map(([name]) => name);
  return candidates.size > 0
    ? { candidates: [...candidates], only: needsAll ? undefined : largest, largest }
    : undefined;
}

/** The judges to ask again, and of whom: those whose opinion the verdict hangs on, until each has answered thrice. */
export function nextQuestions(decision: Decision, rules: HoldRules): { judge: string; of: Audited }[] {
  const { gaps, ranked, winner, rivals, gains, tied, recommendation } = decision;
  const { baseline } = gaps;
  const judges = gaps.weighted.filter(isOpinion).map(({ agent }) => agent);
  if (!winner || judges.length === 0) return [];
  const mute = (agent: AgentResult): AgentResult => (isOpinion(agent) ? { ...agent, weight: 0 } : agent);
  const muted = (one: Audited): Audited => ({ ...one, audit: { ...one.audit, agents: one.audit.agents.map(mute) } });
  const other = decide(ranked.map(muted), baseline && muted(baseline), rules);
  const outcome = (of: Pick<Decision, "winner" | "gains" | "tied" | "recommendation">): string =>
    of.gains ? `${of.winner?.name} ${of.recommendation} ${of.tied.length}` : "";
  if (outcome({ winner, gains, tied, recommendation }) === outcome(other)) return [];
  const matters = (rival: Audited): boolean =>
    !baseline ||
    gaps.beats(rival, baseline) ||
    rival.name === other.winner?.name ||
    decision.borrowings.some(({ from }) => from === rival);
  return [winner, ...rivals.filter(matters), ...(baseline ? [baseline] : [])].flatMap((of) =>
    judges.flatMap((judge) => {
      const { samples = [], rules: own } = agentIn(of.audit, judge) ?? {};
      return own && own.samples === undefined && samples.length > 0 && samples.length < ANSWERS ? [{ judge, of }] : [];
    }),
  );
}

/** A leader that has further runs to pass. A small gain gets them too, though its verdict does not wait for them. */
export function nextToConfirm({ gaps, winner, gains, tied, unconfirmed }: Decision): Audited | undefined {
  const { baseline } = gaps;
  if (!baseline || !winner || !gains) return undefined;
  const isDue = (one: Audited): boolean => !isConfirmed(one, baseline) && smallGains(gaps, one, baseline).length > 0;
  return unconfirmed[0] ?? [winner, ...tied].find(isDue);
}
