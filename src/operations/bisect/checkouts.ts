// The few checkouts that a bisection holds at a time. A commit takes over the folder of one that is no longer needed, with
// whatever of its install and build is known to hold.
import { join } from "node:path";
import { discard } from "../../base/disk/files.ts";
import { commitCandidate } from "../../engine/candidates.ts";
import type { PinnedPanel } from "../../engine/panels.ts";
import type { Project } from "../../engine/project.ts";
import type { Judge } from "../../judges/panel/panel.ts";
import type { Runner } from "../../verdict/schedule/index.ts";
import { Judging, runnerFor, type Side, sideOf, variantOf } from "../audit/index.ts";
import { short } from "./commits.ts";

interface Held {
  commit: string;
  place: number;
  judging: Judging;
  side: Side;
}

/** A look needs the two ends of a range, and its middle. */
const PLACES = [0, 1, 2];

/** A timed command may be the build itself, and with no warm-up it would find another commit's. */
const timesBuild = ({ warmup }: Judge): boolean => warmup === 0;

export class Checkouts {
  readonly runner: Runner<Side>;
  /** Set where a judge needs what the panel's earlier ones build. */
  catchesUpFor: Judge | undefined;
  /** The one that was used last comes last. */
  private held: Held[] = [];
  private readonly lead: Judging;

  /** `pinsFrom` is the commit whose benchmarks and pinned files every other gets. */
  constructor(
    private readonly project: Project,
    private readonly panel: PinnedPanel,
    private readonly pinsFrom: string,
    private readonly logs: string,
  ) {
    this.lead = new Judging(project, panel, { catchesUp: false });
    const runner = runnerFor(this.lead, (side) => this.holderOf(side).judging);
    // Listing would check each commit out once more, and only one benchmark is followed.
    this.runner = { ...runner, list: undefined };
  }

  private holderOf(side: Side): Held {
    return this.held.find((one) => one.side === side.sharesWith) as Held;
  }

  /** Why it could not be set up, if it could not. */
  setbackOf(side: Side): string | undefined {
    const { judging, side: owner } = this.holderOf(side);
    return judging.unready.get(owner)?.message;
  }

  private async open(commit: string, wanted: string[]): Promise<Held> {
    const { project, panel, pinsFrom } = this;
    const spare =
      this.held.length === PLACES.length ? this.held.find((one) => !wanted.includes(one.commit)) : undefined;
    this.held = this.held.filter((one) => one !== spare);
    await spare?.judging.end();
    const place = PLACES.find((free) => !this.held.some((one) => one.place === free)) as number;
    const own = await commitCandidate(project, short(commit), commit);
    // A kept checkout goes by the candidate's name.
    const candidate = { ...own, name: `bisect ${place + 1}`, pinsFrom };
    const logs = join(this.logs, short(commit));
    discard(logs);
    const side = { ...(await sideOf(project, panel, candidate)), name: short(commit), logs };
    const keepsCheckout = !panel.judges.some(timesBuild);
    const held = { commit, place, side, judging: new Judging(project, panel, { keepsCheckout }) };
    this.held.push(held);
    await held.judging.prepare([side]);
    return held;
  }

  /** A side with no results for each commit. The first stands where a baseline does. */
  async sidesAt(commits: string[]): Promise<Side[]> {
    const sides: Side[] = [];
    for (const commit of commits) {
      const held = this.held.find((one) => one.commit === commit) ?? (await this.open(commit, commits));
      this.held = [...this.held.filter((one) => one !== held), held];
      const { judging, side } = held;
      const setback = judging.unready.get(side);
      const fresh = { ...variantOf(side, ""), isBaseline: sides.length === 0 };
      fresh.audit.machine = undefined;
      if (setback) judging.unready.set(fresh, setback);
      else if (this.catchesUpFor) await judging.catchUp(side, this.catchesUpFor);
      sides.push(fresh);
    }
    return sides;
  }

  async end(): Promise<void> {
    for (const { judging } of this.held.splice(0)) await judging.end();
    await this.lead.end();
  }
}
