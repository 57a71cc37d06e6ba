import { join } from "node:path";
import { discard, readBytes, writeAtomic } from "../../base/disk/files.ts";
import { BcError } from "../../base/errors.ts";
import { shortened, some } from "../../base/text/words.ts";
import { type Candidate, isFork } from "../../engine/candidates.ts";
import { failedSetupLogOf } from "../../engine/find.ts";
import type { PinnedPanel } from "../../engine/panels.ts";
import type { Project } from "../../engine/project.ts";
import { listChanges } from "../../git/status.ts";
import { contentOf } from "../../git/trees.ts";
import { isMeasurement } from "../../judges/formats/index.ts";
import type { Panel } from "../../judges/panel/panel.ts";
import { wordsOf } from "../../judges/panel/panel.ts";
import type { AuditFile } from "../../ledger/schemas/audit.ts";
import { confirmLeader, judgeAsLanded } from "./judging/confirm.ts";
import { Judging, type JudgingOptions } from "./judging/judging.ts";
import { type Side, sideOf } from "./judging/side.ts";
import { type Hooks, judgeTogether } from "./judging/together.ts";
import { keepRounds, resumeRounds } from "./judging/unfinished.ts";
import { runKeptProbes } from "./same/kept.ts";

export interface Unjudged {
  candidate: Candidate;
  error: BcError;
}

export interface JudgeOptions extends JudgingOptions {
  /** Current audits, whose results are not found again. */
  earlier?: Map<Candidate, AuditFile>;
}

/** The panel is read from the main checkout as it is, but what the judges run comes from commits. */
async function warnOfUncommitted({ git, report }: Project, panel: PinnedPanel): Promise<void> {
  const words = wordsOf(panel);
  const paths = (await listChanges(git).catch(() => []))
    .map(({ path }) => path)
    .filter((path) => panel.isPinned(path) || words.has(path))
    .filter((path) => !panel.judges.some(({ probe }) => probe && path.startsWith(`${probe}/`)));
  if (paths.length > 0)
    report.warn(
      `Judges do not see the main checkout's uncommitted ${some(paths)}. Commit that, and pin it or merge it into the forks.`,
    );
}

function announce({ report }: Project, { judges, variant }: Panel): void {
  for (const { name, run } of judges) report.info(`Will run ${name}: ${shortened(run ?? "a model's review", 160)}`);
  if (!judges.some(isMeasurement))
    report.warn("No benchmark was found, so speed is not measured. Name one with --bench <command>.");
  if (!variant?.shard && !judges.some(({ required }) => required))
    report.warn("No tests will run. Name them with --test <command>.");
}

export function refuseWithoutModel({ settings }: Project, panel: Panel): void {
  const model = [...panel.judges, ...panel.heldOut].find(({ run }) => !run);
  if (!model || settings.judgeCommand) return;
  const message = `"${model.name}" is a model judge, and BC_JUDGE_COMMAND is not set. Nothing was recorded.`;
  throw new BcError(
    "no-judge-command",
    message,
    "Set it to a command that answers a prompt on stdin, such as BC_JUDGE_COMMAND='claude -p'.",
  );
}

/** The candidates as sides, each with its baseline where that is among them. */
async function sidesOf(project: Project, panel: PinnedPanel, candidates: Candidate[], { earlier }: JudgeOptions) {
  const sides = await Promise.all(candidates.map((one) => sideOf(project, panel, one, earlier?.get(one))));
  for (const side of sides) {
    const { base } = side.audit;
    if (!base || side.isBaseline || side.candidate.role === "branch") continue;
    const content =
      sides.find(({ audit }) => audit.commit === base)?.audit.tree ?? (await contentOf(project.git, base));
    const starts = sides.filter((other) => other !== side && other.audit.tree === content);
    const source = starts.filter(({ candidate }) => candidate.branch === side.candidate.fork?.source);
    side.start = [...source, ...starts.filter(({ isBaseline }) => isBaseline)].sort(
      (a, b) => Number(b.pins === side.pins) - Number(a.pins === side.pins),
    )[0];
  }
  return sides;
}

function whyUnjudged(judging: Judging, side: Side): BcError | undefined {
  const { judges } = judging.panel;
  const ran = side.audit.agents.filter(({ skipped }) => !skipped);
  if (side.missing.length === 0 || side.missing.length < ran.length) return judging.unready.get(side);
  const line = judges.some(({ run }) => run) ? "the panel's run line" : "BC_JUDGE_COMMAND";
  const hint = `Install it, or mend ${line}. It runs in a scratch checkout, which has only the project's files.`;
  return new BcError("command-not-found", side.missing.join("\n"), hint);
}

/** An audit whose setup fails is not recorded, so `bc:logs` looks for that log under the fork. */
function keepFailedSetup({ project, unready }: Judging, side: Side): void {
  if (!isFork(side.candidate)) return;
  const kept = failedSetupLogOf(project, side.candidate.fork);
  const log = unready.get(side)?.code === "setup-failed" ? readBytes(join(side.logs, "setup.log")) : undefined;
  if (log) writeAtomic(kept, log);
  else discard(kept);
}

/**
 * Runs the panel on the candidates, together. `conclude` gets the results while the audit still shows as running.
 * A candidate that could not be judged at all does not stop the others.
 */
export async function judge<T>(
  project: Project,
  panel: PinnedPanel,
  candidates: Candidate[],
  options: JudgeOptions,
  conclude: (sides: Side[], unjudged: Unjudged[]) => Promise<T>,
): Promise<T> {
  const sides = await sidesOf(project, panel, candidates, options);
  const judging = new Judging(project, panel, options);
  const due = sides.filter(({ audit }) => audit.agents.length === 0);
  const hooks: Hooks = {
    watch: options.watch,
    afterGates: (ready) => judgeAsLanded(judging, ready).then(() => runKeptProbes(judging, ready)),
    confirm: options.settles === "verdict" ? (...pair) => confirmLeader(judging, panel, ...pair) : undefined,
  };
  if (options.settles) resumeRounds(judging, sides);
  try {
    if (due.length > 0) {
      refuseWithoutModel(project, panel);
      if (options.isAwaited) announce(project, panel);
      if (due.some(({ candidate }) => candidate.role === "fork")) await warnOfUncommitted(project, panel);
      await judging.reach("INGEST", due);
      await judging.prepare(due);
      await judging.reach("PANEL_AUDIT", due);
    }
    await judgeTogether(judging, sides, panel.judges, options.settles !== undefined, hooks);
    if (due.length > 0) await judging.reach("SYNTHESIZE", due);
    const errors = sides.map((side) => whyUnjudged(judging, side));
    for (const side of due) keepFailedSetup(judging, side);
    const unjudged = sides.flatMap(({ candidate }, n) => (errors[n] ? [{ candidate, error: errors[n] }] : []));
    if (due.length > 0) await judging.reach("REPORT", due);
    return await conclude(
      sides.filter((_, n) => !errors[n]),
      unjudged,
    );
  } catch (error) {
    if (options.settles && project.signal.aborted) keepRounds(judging, sides);
    throw error;
  } finally {
    await judging.end();
  }
}

/** One error for the candidates that could not be judged. */
export function unjudgedError(unjudged: Unjudged[]): BcError | undefined {
  const [first] = unjudged;
  if (!first) return undefined;
  // When all fail alike, as with a broken install, one account is enough.
  const accounts = unjudged.filter(
    ({ error }, n) => unjudged.findIndex((other) => other.error.code === error.code) === n,
  );
  const namesFor = (code: string): string =>
    unjudged
      .filter(({ error }) => error.code === code)
      .map(({ candidate }) => candidate.name)
      .join(", ");
  const message = accounts
    .map(({ error }) => `Nothing was recorded for ${namesFor(error.code)}. ${error.message}`)
    .join("\n");
  const hint =
    first.error.code === "setup-failed"
      ? `Mend the setup (${first.error.hint}), or give another in BC_SETUP. BC_SETUP=true skips it.`
      : first.error.hint;
  return new BcError(first.error.code, message, hint);
}
