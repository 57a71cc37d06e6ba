import { mkdirSync } from "node:fs";
import { join } from "node:path";
import pLimit from "p-limit";
import { settleAll } from "../../../base/concurrency.ts";
import { type BcError, isSetback, throwIfInterrupted } from "../../../base/errors.ts";
import { newId, randomHex } from "../../../base/ids.ts";
import { withLock } from "../../../base/process/lock.cjs";
import type { Seat } from "../../../base/process/sharing.ts";
import type { PinnedPanel } from "../../../engine/panels.ts";
import type { Project } from "../../../engine/project.ts";
import { patchBetween } from "../../../git/diff.ts";
import { buildFor } from "../../../judges/build.ts";
import { isMeasurement } from "../../../judges/formats/index.ts";
import type { Reading } from "../../../judges/formats/reading.ts";
import { buildsNothing, mayNeed } from "../../../judges/gates/traces.ts";
import { type Judge, wordsOf } from "../../../judges/panel/panel.ts";
import { type Failure, logOf, runJudge } from "../../../judges/run.ts";
import { Ways } from "../../../judges/ways.ts";
import type { AuditIntent, Intent } from "../../../ledger/journal/intents.ts";
import type { CurrentAudit } from "../../../ledger/schemas/state.ts";
import { agentIn, gaveNoResult, type HoldRules } from "../../../verdict/audited.ts";
import type { Checkout } from "../../../workspace/checkout.ts";
import { newScratchFolder, prepareCheckout, removeScratch, vacateSlot } from "../scratch/prepare.ts";
import { judgesBefore } from "./order.ts";
import { withInstructionsOf } from "./overlay.ts";
import { type Side, variantOf } from "./side.ts";
import { Suites } from "./suites.ts";

export interface JudgingOptions extends HoldRules {
  inPlace?: boolean;
  fresh?: boolean;
  /** Whether a candidate gets the checkout of its last audit again. Unset, it does unless something is timed. */
  keepsCheckout?: boolean;
  /** False if a measurement must not first run the judges before it, for what they build. */
  catchesUp?: boolean;
  /** In milliseconds, for each judge's rounds. */
  budget?: number;
  /** Someone is waiting for the answer, so what does not look real is given up early. */
  isAwaited?: boolean;
  /** Gets the results so far, whenever there are new ones. */
  watch?(sides: Side[]): void;
  /** There is a verdict to settle. With `"results"`, its leader needs no confirming. */
  settles?: "verdict" | "results";
}

/** Each side has its own folder, port and times. */
const accountOf = ({ message }: BcError): string => message.replace(/\/\S*\/\S*|\d+/g, "");

/** The scratch checkouts of one run of a panel. Each is made when a judge first needs it. */
export class Judging {
  /** Those that could not be checked out or set up, and why. */
  readonly unready = new Map<Side, BcError>();
  readonly suites: Suites = new Suites(this);
  /** For a side that may be measured with another's benchmarks: itself, with those files. */
  readonly borrowers = new Map<Side, Side>();
  /** The judges that need nothing that an earlier one builds. */
  readonly standAlone = new Set<string>();
  private readonly checkouts = new Map<Side, Promise<Checkout>>();
  /** The judges that have run in each checkout. */
  private readonly ran = new Map<Side, Set<string>>();
  private readonly slots = new Map<Side, string>();
  private readonly forModels = new Map<Side, Side>();
  private readonly ways = new Ways();
  private intent: Intent<AuditIntent> | undefined;

  constructor(
    readonly project: Project,
    readonly panel: PinnedPanel,
    readonly options: JudgingOptions,
  ) {}

  /** Shows in the state that these are being audited. */
  async reach(state: CurrentAudit["state"], sides: Side[]): Promise<void> {
    const audits = sides.map(({ audit: { audit_id: id, timestamp, panel, branch, commit } }) => {
      return { id, started_at: timestamp, panel, branch, commit, state };
    });
    this.project.ledger.intents.save(Object.assign(this.begin(), { audits }));
    await this.project.ledger.update(() => []);
  }

  /** With the intent saved, the next task removes the scratch folder if this one dies. */
  private begin(): Intent<AuditIntent> {
    const { project } = this;
    if (this.intent) return this.intent;
    const [id, scratch] = [newId("audit", project.now()), newScratchFolder(project)];
    this.intent = project.ledger.intents.save<AuditIntent>({ kind: "audit", id, claims: [], scratch, audits: [] });
    mkdirSync(scratch, { recursive: true, mode: 0o700 });
    return this.intent;
  }

  async end(): Promise<void> {
    const { project, intent } = this;
    if (!intent) return;
    await removeScratch(project, intent.scratch);
    project.ledger.intents.end(intent);
    await project.ledger.update(() => []);
  }

  checkout(side: Side): Promise<Checkout> {
    const owner = side.sharesWith ?? side;
    const { candidate, commit, audit, logs, isVariant } = owner;
    const inPlace = (this.options.inPlace ?? false) && !isVariant;
    const { fresh, settles } = this.options;
    // Rounds get new folders, and a command that is timed as a whole may be the build itself.
    const isTimed = (judge: Judge): boolean => isMeasurement(judge) && (judge.format !== "bench" || Boolean(settles));
    const keep = !isVariant && (this.options.keepsCheckout ?? !this.panel.judges.some(isTimed));
    this.slots.set(owner, this.slots.get(owner) ?? randomHex(4));
    const request = {
      id: this.slots.get(owner) as string,
      commit,
      isOwn: commit === audit.commit,
      scratch: this.begin().scratch,
      logs,
      inPlace,
      fresh,
      keep,
      words: [...wordsOf(this.panel)],
    };
    const checkout =
      this.checkouts.get(owner) ??
      prepareCheckout(this.project, candidate, request).finally(() =>
        this.project.report.progress(candidate.name, null),
      );
    this.checkouts.set(owner, checkout);
    return checkout;
  }

  /** Takes away the checkout of `side`, and gives its path to that of `heir`. */
  handOver(side: Side, heir: Side): void {
    const id = this.slots.get(side);
    if (!id) return;
    vacateSlot(this.begin().scratch, id);
    for (const known of [this.slots, this.checkouts, this.ran]) known.delete(side);
    this.slots.set(heir, id);
  }

  /** Checks these out side by side, and gives those that are ready. */
  async prepare(sides: Side[]): Promise<Side[]> {
    const limit = pLimit(this.project.settings.jobs);
    const prepare = (side: Side): Promise<unknown> =>
      this.checkout(side).catch((error) => (isSetback(error) ? this.unready.set(side, error) : Promise.reject(error)));
    const due = sides.filter((side) => !this.checkouts.has(side.sharesWith ?? side));
    await settleAll(sides.map((side) => limit(prepare, side)));
    // Setups that ran side by side may have met on a port or a lock. A failure that also came alone had another cause.
    const cameAlone = new Set<string>();
    for (const side of due.length > 1 && limit.concurrency > 1 ? due : []) {
      const error = this.unready.get(side);
      if (error?.code !== "setup-failed" || cameAlone.has(accountOf(error))) continue;
      this.unready.delete(side);
      this.handOver(side.sharesWith ?? side, side.sharesWith ?? side);
      await prepare(side);
      const again = this.unready.get(side);
      if (again) cameAlone.add(accountOf(again));
    }
    return sides.filter((side) => !this.unready.has(side));
  }

  /** The side in whose checkout this one is measured. */
  standIn(side: Side, { name }: Judge): Side {
    return (agentIn(side.audit, name)?.borrowed && this.borrowers.get(side)) || side;
  }

  logOf(side: Side, judge: Judge): string {
    return logOf(
      side.logs,
      judge,
      this.panel.judges.findIndex(({ name }) => name === judge.name),
    );
  }

  /** A model obeys files in the folder that it starts in, so it gets one with the source branch's. */
  private async sideForModels(side: Side): Promise<Side> {
    const from = side.candidate.pinsFrom;
    if (!from || this.forModels.has(side)) return this.forModels.get(side) ?? side;
    const commit = await withInstructionsOf(this.project.git, side.commit, from);
    this.forModels.set(side, commit === side.commit ? side : variantOf(side, "model", commit));
    return this.sideForModels(side);
  }

  /** One run of a judge. With a `seed` it is part of a round. */
  async run(side: Side, judge: Judge, seed?: number, seat?: Seat): Promise<Reading | Failure> {
    const { candidate, audit } = side;
    const subject = async () => ({
      branch: candidate.branch,
      hypothesis: candidate.role === "baseline" ? null : (candidate.fork?.made.hypothesis ?? null),
      diff: audit.base && audit.commit ? await patchBetween(this.project.git, audit.base, audit.commit) : null,
    });
    const checkout = await this.checkout(judge.run ? side : await this.sideForModels(side));
    side.isNew = true;
    this.ranIn(side).add(judge.name);
    const earlier = [side.start, side].map((one) => one && agentIn(one.audit, judge.name));
    const stored = earlier.find((result) => result && !result.skipped && !gaveNoResult(result));
    const git = this.project.git.at(this.project.root);
    const options = {
      log: this.logOf(side, judge),
      subject,
      seed,
      seat,
      git,
      ways: this.ways,
      way: stored && (stored.way ?? 0),
    };
    return runJudge(this.project, checkout, judge, options);
  }

  /** Builds what a judge needs ahead of its first run, which then takes no longer than the others. */
  async build(side: Side, judge: Judge): Promise<void> {
    await buildFor(this.project, await this.checkout(side), judge, this.logOf(side, judge));
  }

  ranIn(side: Side): Set<string> {
    const owner = side.sharesWith ?? side;
    return this.ran.set(owner, this.ran.get(owner) ?? new Set()).get(owner) as Set<string>;
  }

  /**
   * A side whose earlier results were reused has a new checkout, which lacks what those judges built.
   * With `onlyReused`, a judge that has no result on this side is left out.
   */
  async catchUp(side: Side, judge: Judge, onlyReused = false): Promise<void> {
    const { report } = this.project;
    if (!judge.run || this.standAlone.has(judge.name) || (onlyReused && this.options.catchesUp === false)) return;
    for (const earlier of judgesBefore(this.panel.judges, judge)) {
      const result = agentIn(side.audit, earlier.name);
      if (!earlier.run || this.ranIn(side).has(earlier.name) || (onlyReused && (!result || result.skipped))) continue;
      const { builds } = result ?? (side.original && agentIn(side.original.audit, earlier.name)) ?? {};
      if (!mayNeed(judge, earlier, builds) || (this.panel.files.length === 0 && buildsNothing(earlier))) {
        await this.build(side, earlier);
        continue;
      }
      report.progress(side.name, `${earlier.name}, for what it builds`);
      await this.run(side, earlier).finally(() => report.progress(side.name, null));
    }
  }

  /** Runs `work` while no other audit of this repository measures anything. */
  alone<T>(work: () => Promise<T>): Promise<T> {
    const { store, signal, report } = this.project;
    const waiting = (): void => {
      throwIfInterrupted(signal);
      report.progress("sampling", "waiting for another audit's samples");
    };
    const inTurn = (): Promise<T> => {
      report.progress("sampling", null);
      return work();
    };
    return withLock(join(store, "sampling"), inTurn, waiting);
  }
}
