// Whether a trial keeps its gains, from as few rounds as will tell.
import type { AgentResult } from "../../../ledger/schemas/audit.ts";
import { MIN_ROUNDS } from "../../../verdict/findings/change.ts";
import { estimate } from "../../../verdict/findings/evidence.ts";
import { type Gain, lossIn } from "./gains.ts";

/** The share of a gain that may go. The rest absorbs rounding. */
const MOST_LOSS = 0.1 + 1e-9;

/** The error, as a share of the gain, at which a look ends though it is still in doubt. The last is a confirmation's. */
const RESOLUTIONS = [0.3, 0.12, 0.05];

export const MOST_CARE = RESOLUTIONS.length - 1;

const MOST_ROUNDS = 60;

/** How much of one gain a trial keeps. */
export interface Share {
  gain: string;
  kept: number;
  /** Its 95% interval; null after a single run. */
  interval: [number, number] | null;
  rounds: number;
  isLost: boolean;
}

/** One round for these gains: the trial's result, and the original's if any is noisy. Undefined once time is up. */
export type Round = (open: Gain[]) => Promise<{ trial: AgentResult; beside?: AgentResult } | undefined>;

/** Undefined while more rounds are needed. */
function isLost({ isNoisy, spread }: Gain, losses: number[], care: number, among: number, isLast: boolean) {
  const { gain: loss, margin } = estimate(losses);
  if (!isNoisy) return loss > Math.max(MOST_LOSS, 2 * spread);
  if (losses.length < MIN_ROUNDS) {
    if (isLast) return loss > Math.max(MOST_LOSS, spread);
    // One hiccup must not decide, so at least two rounds have to agree.
    if (losses.length < 2 || care === MOST_CARE) return undefined;
    if (losses.every((one) => one > MOST_LOSS + 3 * spread)) return true;
    return losses.every((one) => one < MOST_LOSS) && loss + 1.5 * spread < MOST_LOSS ? false : undefined;
  }
  if (loss + margin < MOST_LOSS) return false;
  // Looking after every round, and at many gains, would reject too often at 95%.
  const doubt = margin * (1 + 0.35 * Math.log(among));
  if (loss - 1.3 * doubt > MOST_LOSS) return true;
  // A loss that no number of rounds could tell from none does not count.
  return isLast || doubt <= (RESOLUTIONS[care] ?? 0) ? loss > Math.max(MOST_LOSS, doubt) : undefined;
}

function shareOf({ title }: Gain, losses: number[], lost: boolean): Share {
  const { gain: loss, margin } = estimate(losses);
  const interval: Share["interval"] = Number.isFinite(margin) ? [1 - loss - margin, 1 - loss + margin] : null;
  return { gain: title, kept: 1 - loss, interval, rounds: losses.length, isLost: lost };
}

/** Runs rounds of one judge until each of its gains is kept, or one is lost. A gain with no value is wholly lost. */
export async function look(gains: Gain[], care: number, round: Round): Promise<Share[]> {
  const open = new Map(gains.map((gain) => [gain, [] as number[]]));
  const shares: Share[] = [];
  for (let rounds = 1; open.size > 0 && !shares.some((share) => share.isLost); rounds++) {
    const runs = await round([...open.keys()]);
    for (const [gain, losses] of open) {
      const loss = runs && lossIn(gain, runs.trial, runs.beside);
      if (loss !== undefined) losses.push(loss);
      const isMissing = (runs && loss === undefined) || losses.length === 0;
      const lost = isMissing || isLost(gain, losses, care, gains.length, !runs || rounds >= MOST_ROUNDS);
      if (lost === undefined) continue;
      shares.push(shareOf(gain, isMissing ? [1] : losses, lost));
      open.delete(gain);
    }
  }
  return shares;
}
