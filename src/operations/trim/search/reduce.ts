// Delta debugging: drop half of the diff, and where that fails, half of that half. Files go first, then hunks,
// and last single hunks, pairs, and groups that share a name or a file.

/** The least that can be dropped: a hunk, or hunks that cannot be parted. */
export interface Unit {
  file: string;
  /** The names that it brings in or takes out. Units that share one may work only together. */
  words: string[];
}

/** Why a trial failed. One that passed has neither. */
export interface TrialOutcome {
  /** The gate that failed, or the setup or judge that could not run. */
  gate?: string;
  /** The gain that was lost. */
  gain?: string;
}

export const passes = ({ gate, gain }: TrialOutcome): boolean => gate === undefined && gain === undefined;

/** Tries these units alone. With `explains`, a failed gate does not end the trial before the gains are looked at. */
export type Try = (kept: number[], explains: boolean) => Promise<TrialOutcome>;

/** Up to this many units that break something, every pair is tried. */
const PAIRS_UP_TO = 8;

function groupedBy(ids: number[], keysOf: (id: number) => string[]): number[][] {
  const groups = new Map<string, number[]>();
  for (const id of ids) for (const key of keysOf(id)) groups.set(key, [...(groups.get(key) ?? []), id]);
  return [...groups.values()];
}

/** One search. It can be stopped at any trial, and `kept` is then the smallest set that has passed. */
export class Reduction {
  kept: number[];
  /** The larger sets that passed before it, largest first. */
  readonly trail: number[][] = [];
  /** What went wrong without each kept unit. */
  readonly reasons = new Map<number, TrialOutcome>();

  constructor(
    private readonly units: Unit[],
    private readonly attempt: Try,
  ) {
    this.kept = units.map((_, id) => id);
  }

  private async drop(ids: number[]): Promise<TrialOutcome> {
    const gone = new Set(ids);
    const rest = this.kept.filter((id) => !gone.has(id));
    const outcome = await this.attempt(rest, ids.length === 1);
    if (passes(outcome)) {
      this.trail.push(this.kept);
      this.kept = rest;
    } else if (ids.length === 1) this.reasons.set(ids[0] as number, outcome);
    return outcome;
  }

  /** The later half goes first, since code mostly uses what stands above it. */
  private async halve(parts: number[][]): Promise<void> {
    if (parts.length < 2) return;
    const middle = Math.floor(parts.length / 2);
    for (const half of [parts.slice(middle), parts.slice(0, middle)])
      if (!passes(await this.drop(half.flat()))) await this.halve(half);
  }

  private async dropSingles(): Promise<boolean> {
    const before = this.kept;
    for (const id of before.toReversed()) await this.drop([id]);
    return this.kept !== before;
  }

  /** Units that each break something alone may still go together, as a rename does with its uses. */
  private async dropGroup(): Promise<boolean> {
    const broken = this.kept.filter((id) => this.reasons.get(id)?.gain === undefined);
    const reach = broken.length <= PAIRS_UP_TO ? broken.length : 1;
    const groups = [
      broken,
      ...groupedBy(broken, (id) => this.units[id]?.words ?? []).slice(0, 4 * broken.length),
      ...groupedBy(broken, (id) => [this.units[id]?.file ?? ""]),
      ...broken.flatMap((id, n) => broken.slice(n + 1, n + 1 + reach).map((other) => [id, other])),
    ].filter((group) => group.length > 1);
    const lost: [number[], TrialOutcome][] = [];
    for (const group of groups) {
      const outcome = await this.drop(group);
      if (passes(outcome)) return true;
      if (outcome.gain !== undefined) lost.push([group, outcome]);
    }
    // The smallest group that a gain goes with carries it together.
    for (const [group, { gain }] of lost.sort(([a], [b]) => a.length - b.length))
      if (group.every((id) => this.reasons.get(id)?.gain === undefined))
        for (const id of group) this.reasons.set(id, { gain });
    return false;
  }

  /** Whole files, then the hunks of those that are left, and last each unit and likely group until none can go. */
  async run(): Promise<void> {
    const files = (): number[][] => groupedBy(this.kept, (id) => [this.units[id]?.file ?? ""]);
    await this.halve(files());
    for (const file of files().reverse()) await this.halve(file.map((id) => [id]));
    while ((await this.dropSingles()) || (await this.dropGroup()));
  }
}
