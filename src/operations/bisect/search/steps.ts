// The search. Quick looks lead to two neighbours, fresh rounds prove their step, and what lies on each side is searched again.
// It is deterministic, so with the lab's memory it comes back to where it stopped.
import { MIN_GAIN, STEERING } from "../../../stats/index.ts";
import type { Audited } from "../../../verdict/audited.ts";
import { compare, halve, mayDiffer, type Shift } from "./findings.ts";
import type { Followed, Lab } from "./lab.ts";

export interface FoundStep extends Shift {
  /** `skipped`: the commits between could not be measured. `slide`: no single commit could be shown to do it. */
  kind: "commit" | "skipped" | "slide";
  from: string;
  commit: string;
  /** How many commits it spans. */
  commits: number;
  /** Its place on the first-parent line, and the merge there that brought it in. */
  at: number;
  merge?: string;
}

/** Two places on a line of commits. */
type Range = [low: number, high: number];

/** Beside a step, another is looked for down to this size, or to two thirds of that step or of the whole change if that is less. */
const SOUGHT = 0.05;

/** A commit that does less than this share of a range's change, and less than is sought, is part of a slide. */
const STEP_SHARE = 1 / 8;

/** Between two commits that cannot be measured, this many more are tried. */
const PROBES = 6;

/** Each end of a slide is found by this many halvings of so many rounds, and may leave out this share of it. */
const SLIDE = { halvings: 5, rounds: 8, share: 0.1 };

/** The next commit to try: the middle, and else one towards an end of those that failed. */
function between([low, high]: Range, failed: Set<number>): number | undefined {
  const marks = [low, ...[...failed].filter((at) => at > low && at < high).sort((a, b) => a - b), high];
  const gaps = marks.slice(1).map((end, n): Range => [marks[n] as number, end]);
  const widest = (some: Range[]) => some.filter(([a, b]) => b - a > 1).sort(([a, b], [c, d]) => d - c - (b - a))[0];
  const outer = gaps.filter(([a, b]) => a === low || b === high);
  const gap = widest(outer) ?? (gaps.length <= PROBES + 2 * Math.log2(high - low) ? widest(gaps) : undefined);
  return gap && Math.floor((gap[0] + gap[1]) / 2);
}

export const soughtBeside = (gain: number): number => Math.min(SOUGHT, (2 / 3) * Math.abs(gain));

/** The search of one line of commits. It can be stopped at any look, and `steps` are then those proven so far. */
export class Search<S extends Audited> {
  readonly steps: FoundStep[] = [];
  /** The gain of each measured commit over the first, by its place. */
  readonly levels = new Map<number, number>();
  /** The same for those that were measured too roughly to be drawn. Each is taken to be like one end of its range. */
  private readonly rough = new Map<number, number>();
  readonly failed = new Set<number>();

  constructor(
    private readonly lab: Lab<S>,
    private readonly followed: Followed,
    private readonly line: string[],
    private readonly whole: Shift,
    private readonly sought = soughtBeside(whole.gain),
  ) {
    this.levels.set(0, 0).set(line.length - 1, whole.gain);
  }

  run(): Promise<void> {
    return this.explain([0, this.line.length - 1], this.whole);
  }

  private commitsAt(places: number[]): string[] {
    return places.map((at) => this.line[at] as string);
  }

  private async halve([low, high]: Range, middle: number, whole: Shift, options: Parameters<typeof halve>[4]) {
    const found = await halve(this.lab, this.followed, this.commitsAt([low, middle, high]), whole, options);
    if ("failed" in found) return void this.failed.add(middle);
    const [before = 0, after = 0] = found.gains;
    const [first = 0, last = 0] = [low, high].map((at) => this.levels.get(at) ?? this.rough.get(at));
    if (found.error < Math.abs(this.whole.gain) / 3) this.levels.set(middle, (first + before + last - after) / 2);
    else this.rough.set(middle, found.clear === 0 ? last : first);
    return found;
  }

  /** Follows the larger half down to two measured neighbours. Nothing, if the change fades on the way. */
  private async descend(start: Range, whole: Shift, least: number, care: number): Promise<Range | undefined> {
    let range = start;
    for (let middle = between(range, this.failed); middle !== undefined; middle = between(range, this.failed)) {
      this.lab.narrowed?.(...(this.commitsAt(range) as [string, string]), range[1] - range[0]);
      const found = await this.halve(range, middle, whole, { care });
      if (!found) continue;
      if (found.clear === undefined || Math.abs(found.gains[found.clear] as number) < least / 2) return undefined;
      range = found.clear === 0 ? [range[0], middle] : [middle, range[1]];
    }
    return range;
  }

  /** Moves one end of a slide inwards, as far as next to nothing of it is left out. */
  private async edgeOf(range: Range, end: 0 | 1, whole: Shift): Promise<number> {
    let [outer, inner] = [range[end], range[1 - end] as number];
    for (let n = 0; n < SLIDE.halvings; n++) {
      const middle = between(end === 0 ? [outer, inner] : [inner, outer], this.failed);
      if (middle === undefined) break;
      const found = await this.halve(range, middle, whole, { care: 0, least: SLIDE.rounds });
      if (found && (found.gains[end] as number) / whole.gain < SLIDE.share) outer = middle;
      else if (found) inner = middle;
    }
    return outer;
  }

  private add(kind: FoundStep["kind"], range: Range, found: Shift): FoundStep {
    const [from, commit] = this.commitsAt(range) as [string, string];
    const step = { ...found, kind, from, commit, commits: range[1] - range[0], at: range[1] };
    this.steps.push(step);
    return step;
  }

  private async slide(range: Range, whole: Shift): Promise<void> {
    const start = await this.edgeOf(range, 0, whole);
    const part: Range = [start, await this.edgeOf([start, range[1]], 1, whole)];
    const isLess = part[1] - part[0] < range[1] - range[0];
    const found = isLess ? await compare(this.lab, this.followed, this.commitsAt(part), this.sought) : null;
    if (found?.isProven && found.gain / whole.gain > 1 - 4 * SLIDE.share) this.add("slide", part, found);
    else this.add("slide", range, whole);
  }

  /** A merge gives way to the steps of its branch, if that has the change by itself. */
  private async enter(merge: FoundStep): Promise<void> {
    const { lab, followed, sought } = this;
    for (const line of await lab.branchesOf(merge.from, merge.commit)) {
      const found = await compare(lab, followed, [line[0], line.at(-1)] as string[], soughtBeside(merge.gain));
      if (!found?.isProven || found.gain * merge.gain < 0) continue;
      const inner = new Search(lab, followed, line, found, sought);
      await inner.run();
      // What the branch took from this line or from another, by merging it in, is found there.
      const own: FoundStep[] = [];
      for (const step of inner.steps) {
        const isKnown = this.steps.some(({ commit }) => commit === step.commit);
        if (!isKnown && !(await lab.isTakenFrom(merge.from, step.commit))) own.push(step);
      }
      if (own.length === 0) continue;
      if (this.steps.includes(merge)) this.steps.splice(this.steps.indexOf(merge), 1);
      this.steps.push(
        ...own.sort((a, b) => a.at - b.at).map((step) => ({ ...step, at: merge.at, merge: merge.commit })),
      );
    }
  }

  /** `whole` is the proven change over this range. */
  private async explain(range: Range, whole: Shift): Promise<void> {
    const { lab, followed, sought } = this;
    const least = Math.min(sought, STEP_SHARE * Math.abs(whole.gain));
    for (let care = 0; care < STEERING.length; care++) {
      const pair = await this.descend(range, whole, least, care);
      if (!pair) continue;
      const found = pair === range ? whole : await compare(lab, followed, this.commitsAt(pair), least, care);
      if (!found?.isProven || Math.abs(found.gain) < least) continue;
      const step = this.add(pair[1] - pair[0] > 1 ? "skipped" : "commit", pair, found);
      if (step.kind === "commit") await this.enter(step);
      for (const rest of [
        [range[0], pair[0]],
        [pair[1], range[1]],
      ] as Range[]) {
        if (rest[0] === rest[1]) continue;
        lab.narrowed?.(...(this.commitsAt(rest) as [string, string]), rest[1] - rest[0]);
        const size = Math.min(sought, soughtBeside(found.gain));
        if (!(await mayDiffer(lab, followed, this.commitsAt(rest), size))) continue;
        const more = await compare(lab, followed, this.commitsAt(rest), size);
        // An exact value moves a little in many commits.
        if (more?.isProven && Math.abs(more.gain) >= Math.min(MIN_GAIN, sought)) await this.explain(rest, more);
      }
      return;
    }
    await this.slide(range, whole);
  }
}
