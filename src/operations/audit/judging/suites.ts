// What the sides' harnesses say that they have, and the commands that run some of that.
import type { Project } from "../../../engine/project.ts";
import { patchByFunction } from "../../../git/diff.ts";
import type { Timings } from "../../../judges/formats/bench/harness.ts";
import { forSharing, narrowed } from "../../../judges/formats/bench/index.ts";
import { isMeasurement } from "../../../judges/formats/index.ts";
import type { Judge } from "../../../judges/panel/panel.ts";
import {
  commandWithin,
  type Listed,
  listBenchmarks,
  listerFor,
  matching,
  nearestFirst,
} from "../../../judges/suites/index.ts";
import type { AgentResult } from "../../../ledger/schemas/audit.ts";
import { agentIn } from "../../../verdict/audited.ts";
import { benchmarkNames, listedFor } from "../../../verdict/findings/benchmarks.ts";
import type { Listing } from "../../../verdict/schedule/index.ts";
import type { Checkout } from "../../../workspace/checkout.ts";
import type { Side } from "./side.ts";

/** Enough of a diff to tell what it is about. */
const PATCH_START = 500_000;

/** What holds the checkouts. */
interface Host {
  project: Project;
  prepare(sides: Side[]): Promise<Side[]>;
  checkout(side: Side): Promise<Checkout>;
  build(side: Side, judge: Judge): Promise<void>;
  standIn(side: Side, judge: Judge): Side;
}

export class Suites {
  /** The harness that each judge is known to run. */
  readonly harnesses = new Map<string, string>();
  /** By commit and judge. */
  private readonly listings = new Map<string, Listed[] | undefined>();

  constructor(private readonly judging: Host) {}

  /** All that a side has, whatever `--only` says. */
  async of(side: Side, judge: Judge): Promise<Listed[] | undefined> {
    const { judging, listings } = this;
    const key = `${side.commit} ${judge.name}`;
    if (listings.has(key) || !listerFor(judge) || (await judging.prepare([side])).length === 0)
      return listings.get(key);
    await judging.build(side, judge);
    judging.project.report.progress(judge.name, "listing its benchmarks");
    listings.set(key, await listBenchmarks(judging.project, await judging.checkout(side), judge));
    return listings.get(key);
  }

  /** The names of those that are wanted, for each side. Nothing, unless every side can list its own and some side has any. */
  async wanted(sides: Side[], judge: Judge): Promise<Map<Side, Listing> | undefined> {
    const found = new Map<Side, Listing>();
    for (const side of sides) {
      const all = await this.of(this.judging.standIn(side, judge), judge);
      if (!all) return undefined;
      found.set(side, nearestFirst(judge.only ? matching(all, judge.only) : all, await this.patchOf(side)));
    }
    return [...found.values()].some(({ names }) => names.length > 0) ? found : undefined;
  }

  private async patchOf({ audit: { base, commit }, isBaseline }: Side): Promise<string> {
    const patch = base && commit && !isBaseline ? await patchByFunction(this.judging.project.git, base, commit) : "";
    return patch.slice(0, PATCH_START);
  }

  /** The same judges, with the measurements last and nearest to this side's change first. */
  async inOrderFor(side: Side, judges: Judge[]): Promise<Judge[]> {
    const measured = judges.filter(isMeasurement);
    if (measured.length < 2) return judges;
    const { names } = nearestFirst(
      measured.map(({ name }) => ({ name })),
      await this.patchOf(side),
    );
    return judges.toSorted((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
  }

  /** Undefined if the harness cannot be told to run only these. */
  narrowed(judge: Judge, names: string[]): string | undefined {
    return narrowed(judge.run ?? "", this.harnesses.get(judge.name) ?? listerFor(judge)?.harness ?? "", names);
  }

  /** The command for a run of these measurements, or of all. `together` are the sides that share a core for it. */
  commandFor(side: Side, judge: Judge, only: string[] | undefined, together?: Side[]): string | undefined {
    const part = (only && this.narrowed(judge, only)) ?? judge.run;
    const listingOf = (one: Side | undefined) => this.listings.get(`${one?.commit} ${judge.name}`);
    const listed = listingOf(side) ?? (only && listingOf(side.start)) ?? [];
    const behind = (name: string): Listed[] => listedFor(listed, name);
    const isKnown = only?.every((name) => behind(name).length > 0) ?? true;
    const run = part && isKnown ? commandWithin(judge, part, only?.flatMap(behind) ?? listed) : part;
    const results = together?.flatMap(({ audit }) => agentIn(audit, judge.name) ?? []) ?? [];
    const harness = results[0]?.harness;
    return run && harness ? forSharing(run, harness, timingsIn(results, only)) : run;
  }
}

function timingsIn(results: AgentResult[], only: string[] | undefined): Timings {
  const timings: Timings = new Map();
  for (const { measurements = [] } of results) {
    const benchmarks = benchmarkNames(measurements);
    const wanted = only && new Set(only.map((name) => benchmarks.get(name)));
    for (const { name, unit, value } of measurements)
      if (unit === "ns" && benchmarks.get(name) === name && (wanted?.has(name) ?? true))
        timings.set(name, Math.max(value, timings.get(name) ?? 0));
  }
  return timings;
}
