import { join } from "node:path";
import { BcError } from "../../base/errors.ts";
import { digest } from "../../base/ids.ts";
import { changeText, estimateText } from "../../base/text/changes.ts";
import { count, shortened } from "../../base/text/words.ts";
import { candidateHere, isDirty } from "../../engine/candidates.ts";
import type { Policy } from "../../engine/policy.ts";
import type { Project } from "../../engine/project.ts";
import { toolCommit } from "../../git/commits.ts";
import { treeOf } from "../../git/trees.ts";
import type { Judge } from "../../judges/panel/panel.ts";
import { isBenchmark } from "../../judges/yardstick/files.ts";
import type { Measurement } from "../../ledger/schemas/audit.ts";
import { ratioFor } from "../../verdict/findings/change.ts";
import { benchmarksOf, commitNamed } from "../audit/index.ts";
import { OutOfBudget } from "../trim/index.ts";
import { describe, lineBetween, short } from "./commits.ts";
import { followedBetween } from "./ends.ts";
import { type Hunks, hunksOf } from "./hunks.ts";
import type { Ends } from "./search/findings.ts";
import { forRounds, remembered } from "./search/lab.ts";
import { type FoundStep, Search, soughtBeside } from "./search/steps.ts";
import { Bisecting } from "./session.ts";

export interface BisectOptions {
  good: string;
  bad?: string;
  policy: Policy;
  benchFrom?: string;
  budget?: number;
}

export interface Bisected extends Pick<Measurement, "unit" | "goal">, Pick<Ends, "change" | "interval"> {
  measurement: string;
  judge: string;
  good: string;
  bad: string;
  /** Along first parents. */
  commits: number;
  steps: (Pick<FoundStep, "kind" | "commit" | "from" | "commits" | "at" | "change" | "interval"> & {
    merge: string | null;
    subject: string;
    author: string;
    date: string;
  } & Hunks)[];
  /** The measured commits along first parents, with rough values. `at` counts from `good`. */
  points: { commit: string; at: number; value: number }[];
  /** The commits there that could not be measured. */
  skipped: string[];
  /** Why, for each of them. */
  failures: Record<string, string>;
  /** A further step smaller than this share may have been missed. */
  resolution: number;
  ending: "complete" | "budget";
  /** Where the search was when the budget ran out. */
  open: { from: string; commit: string; commits: number } | null;
  runs: number;
  logs: string;
}

const BUDGET_MS = 30 * 60_000;

/** The ends of a long suite get this, or a third of the budget, to narrow down to one benchmark. */
const ENDS_MS = 10 * 60_000;

/** A commit may loop for ever, so a run gets this long, and ten times the ends' longest, which may have been a build. */
const GRACE_MS = 15_000;

/** The commit that gives the benchmarks. For the checkout, one that is not yet committed counts too. */
async function benchmarksFrom(project: Project, ref: string): Promise<{ commit: string; tree: string }> {
  const { git, repository } = project;
  const here = ref === "." && repository.here !== repository.commonDir ? await candidateHere(project) : undefined;
  const commit =
    here && isDirty(here) && here.changes.some(({ path }) => isBenchmark(path))
      ? await toolCommit(git, here.tree, [here.head], "Snapshot of uncommitted benchmarks")
      : await commitNamed(project, ref);
  return { commit, tree: await treeOf(git, commit) };
}

/** A shallow clone may well lack it. */
const olderEnd = (project: Project, ref: string): Promise<string> =>
  commitNamed(project, ref).catch(async (error) => {
    if ((await project.git.find(["rev-parse", "--is-shallow-repository"])) !== "true") throw error;
    throw new BcError(error.code, error.message, "This clone is shallow. Fetch the history:  git fetch --unshallow");
  });

async function begin(project: Project, { good, bad, policy, benchFrom, budget = BUDGET_MS }: BisectOptions) {
  const deadline = performance.now() + budget;
  const names: [string, string] = [good, bad ?? "HEAD"];
  const commits: [string, string] = [await olderEnd(project, good), await commitNamed(project, names[1])];
  const line = await lineBetween(project.git, ...commits, names);
  const from = await benchmarksFrom(project, benchFrom ?? (names[1] === "HEAD" ? "." : names[1]));
  const { panel, judges: given } = await benchmarksOf(project, policy, from.commit);
  const judges = given.map(forRounds);
  const about = digest(JSON.stringify([project.build, commits, from.tree, panel.judges, panel.pinned]));
  const logs = join(project.store, "logs", `bisect-${about.slice(0, 12)}`);
  const session = new Bisecting(project, panel, from.commit, logs, deadline);
  return { session, panel, judges, line, logs, ends: { commits, names, budget: Math.max(ENDS_MS, budget / 3) } };
}

export async function bisect(project: Project, options: BisectOptions): Promise<Bisected> {
  const { git, report } = project;
  const { session, panel, judges, line, logs, ends: range } = await begin(project, options);
  if (session.isResumed) report.info(`Going on from ${count(session.runs, "earlier run")}.`);
  for (const { name, run = "" } of judges) report.info(`Will run ${name}: ${shortened(run, 160)}`);
  try {
    const ends = await followedBetween(session, panel, judges, range).catch((error) => {
      if (!(error instanceof OutOfBudget)) throw error;
      const message = "The budget ran out before the two ends were compared. Their rounds are kept.";
      throw new BcError("budget", message, "Run the same command to go on, or give it a larger --budget.");
    });
    const { name, unit, goal, change, interval, before } = ends;
    for (const message of ends.others) report.warn(message);
    report.info(`${name} is ${estimateText(change, interval, ends)} over ${count(line.length - 1, "commit")}.`);
    const judge = judges.find((one) => one.name === ends.judge) as Judge;
    const longest = await remembered(session.memory, "longest on the ends", async () => session.longest);
    const followed = {
      name,
      judge: { ...judge, timeout: Math.min(judge.timeout, GRACE_MS + 10 * longest) },
    };
    const search = new Search(session, followed, line, ends);
    const hunks = new Map<FoundStep, Hunks>();
    let ending: Bisected["ending"] = "complete";
    try {
      await search.run();
      session.open = undefined;
      for (const step of search.steps.filter(({ kind }) => kind === "commit")) {
        report.info(`${short(step.commit)} made it ${changeText(step.change, ends)}. Looking for its hunks.`);
        hunks.set(step, await hunksOf(git, session, panel, followed, step));
      }
      session.forget();
    } catch (error) {
      if (!(error instanceof OutOfBudget)) throw error;
      ending = "budget";
    }
    const steps = search.steps
      .toSorted((a, b) => a.at - b.at)
      .map(async (step) => {
        const { kind, commit, from, commits, at, change, interval, merge = null } = step;
        const about = await describe(git, commit);
        return {
          commit,
          from,
          kind,
          commits,
          at,
          merge,
          change,
          interval,
          ...about,
          hunks: [],
          narrowed: false,
          ...hunks.get(step),
        };
      });
    const points = [...search.levels]
      .sort(([a], [b]) => a - b)
      .map(([at, gain]) => ({ commit: line[at] as string, at, value: before * (1 + ratioFor(gain, goal)) }));
    const skipped = line.filter((_, at) => search.failed.has(at));
    return {
      measurement: name,
      judge: judge.name,
      unit,
      goal,
      good: range.commits[0],
      bad: range.commits[1],
      commits: line.length - 1,
      change,
      interval,
      steps: await Promise.all(steps),
      points,
      skipped,
      failures: Object.fromEntries(skipped.map((commit) => [commit, session.failureOf(commit)])),
      resolution: Math.expm1(soughtBeside(ends.gain)),
      ending,
      open: session.open ?? null,
      runs: session.runs,
      logs,
    };
  } finally {
    await session.end();
  }
}
