// The search's lab in the product: real commits, a budget, and notes that let the same command go on.
import { join } from "node:path";
import * as z from "zod/mini";
import { discard, writeAtomic } from "../../base/disk/files.ts";
import { readStored } from "../../base/disk/stored.ts";
import { throwIfInterrupted } from "../../base/errors.ts";
import { count } from "../../base/text/words.ts";
import type { PinnedPanel } from "../../engine/panels.ts";
import type { Project } from "../../engine/project.ts";
import type { AgentResult } from "../../ledger/schemas/audit.ts";
import type { Run, Runner } from "../../verdict/schedule/index.ts";
import type { Side } from "../audit/index.ts";
import { type Memory, OutOfBudget } from "../trim/index.ts";
import { Checkouts } from "./checkouts.ts";
import { branchesOf, isTakenFrom, short } from "./commits.ts";
import type { Lab } from "./search/lab.ts";

const notesSchema = z.record(z.string(), z.unknown());

/** The rounds so far of the look that is going on. */
interface Unfinished {
  key: string;
  results: AgentResult[][];
}

export class Bisecting implements Lab<Side> {
  readonly checkouts: Checkouts;
  readonly runner: Runner<Side>;
  readonly memory: Memory;
  readonly isResumed: boolean;
  /** The sides of the latest look. */
  sides: Side[] = [];
  /** The range that is being searched. */
  open: { from: string; commit: string; commits: number } | undefined;
  private key = "";
  private activity = "comparing the ends";
  private hasRun = false;
  private readonly notes: Record<string, unknown>;
  private readonly file: string;

  /** `folder` belongs to this very question, and holds its notes and logs. */
  constructor(
    private readonly project: Project,
    panel: PinnedPanel,
    benchFrom: string,
    folder: string,
    private readonly deadline: number,
  ) {
    this.file = join(folder, "notes.json");
    const notes = readStored(notesSchema, this.file);
    this.isResumed = notes !== undefined;
    this.notes = notes ?? {};
    this.memory = {
      recall: <T>(key: string) => this.notes[key] as T | undefined,
      note: (key, found) => {
        // What Ctrl-C cut short says nothing of a commit.
        throwIfInterrupted(project.signal);
        this.notes[key] = found;
        writeAtomic(this.file, JSON.stringify(this.notes));
      },
    };
    // Every commit's checkout would say the same.
    const warned = new Set<string>();
    const report: Project["report"] = {
      info() {},
      warn(message) {
        if (!warned.has(message)) project.report.warn(message);
        warned.add(message);
      },
      progress: (_, doing, detail) => {
        if (doing !== null) project.report.progress("bisect", this.activity, detail ?? doing);
      },
    };
    this.checkouts = new Checkouts({ ...project, report }, panel, benchFrom, folder);
    const { runner } = this.checkouts;
    const counted = (run: Run): Run => {
      this.notes.runs = this.runs + 1;
      this.notes.longest = Math.max(this.longest, Math.ceil(run.ms));
      return run;
    };
    this.runner = {
      ...runner,
      run: async (side, order) => {
        const run = counted(await runner.run(side, order));
        if (run.failure) this.notes[`failure ${side.name}`] = run.failure.failure;
        return run;
      },
      runTogether: (sides, order) => runner.runTogether(sides, order).then((runs) => runs.map(counted)),
      seen: () => {
        this.hasRun = true;
        this.memory.note("unfinished", { key: this.key, results: this.sides.map(({ audit }) => audit.agents) });
      },
    };
  }

  get runs(): number {
    return Number(this.notes.runs ?? 0);
  }

  /** In milliseconds, warm-ups included. */
  get longest(): number {
    return Number(this.notes.longest ?? 0);
  }

  /** Why a commit gave no value. */
  failureOf(commit: string): string {
    return String(this.notes[`failure ${short(commit)}`] ?? "did not give this measurement");
  }

  /** Each command runs at least one round, so that even a small budget gets on. */
  pace(): void {
    throwIfInterrupted(this.project.signal);
    if (this.hasRun && performance.now() > this.deadline) throw new OutOfBudget();
  }

  async sidesAt(commits: string[], key: string): Promise<Side[]> {
    this.pace();
    this.sides = await this.checkouts.sidesAt(commits);
    for (const side of this.sides)
      if (!this.runner.canRun(side)) this.notes[`failure ${side.name}`] = "could not be set up";
    this.key = key;
    const unfinished = this.memory.recall<Unfinished>("unfinished");
    if (unfinished?.key === key && !this.hasRun)
      for (const [n, { audit }] of this.sides.entries()) audit.agents = unfinished.results[n] ?? [];
    return this.sides;
  }

  branchesOf(from: string, commit: string): Promise<string[][]> {
    return branchesOf(this.project.git, from, commit);
  }

  isTakenFrom(line: string, commit: string): Promise<boolean> {
    return isTakenFrom(this.project.git, line, commit);
  }

  narrowed(from: string, commit: string, commits: number): void {
    this.open = { from, commit, commits };
    this.doing(`searching ${short(from)}..${short(commit)}, ${count(commits, "commit")}`);
  }

  doing(activity: string): void {
    this.activity = activity;
  }

  /** A question that has its answer is measured afresh when it is asked again. */
  forget(): void {
    discard(this.file);
  }

  async end(): Promise<void> {
    this.project.report.progress("bisect", null);
    await this.checkouts.end();
  }
}
