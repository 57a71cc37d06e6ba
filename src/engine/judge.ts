import { mkdirSync } from "node:fs";
import { join } from "node:path";
import pLimit from "p-limit";
import { settleAll } from "../base/concurrency.ts";
import { BcError, isSetback, throwIfInterrupted } from "../base/errors.ts";
import { newId } from "../base/ids.ts";
import { withLock } from "../base/lock.cjs";
import { some } from "../base/words.ts";
import { toolCommit } from "../git/commits.ts";
import { changedFiles, sizeOfChanges } from "../git/diff.ts";
import { listChanges } from "../git/status.ts";
import { treeOf } from "../git/trees.ts";
import { wordsOf } from "../judges/panel.ts";
import { hear } from "../judges/schedule.ts";
import type { CurrentAudit } from "../ledger/formats.ts";
import type { AuditIntent } from "../ledger/intents.ts";
import type { Judged } from "./audit-file.ts";
import { type Candidate, isDirty } from "./candidates.ts";
import type { Exam } from "./exam.ts";
import { baseOf } from "./find.ts";
import type { Project } from "./project.ts";
import { type Entrant, newScratchFolder, prepareStand, removeScratch } from "./scratch.ts";

export interface Unjudged {
  candidate: Candidate;
  error: BcError;
}

async function enter(project: Project, candidate: Candidate): Promise<Entrant> {
  const { git } = project;
  const now = project.now();
  const { head, tree, fork, role, branch, pinsFrom } = candidate;
  const differs = isDirty(candidate) && tree !== (await treeOf(git, head));
  const commit = differs ? await toolCommit(git, tree, [head], `Snapshot of uncommitted work on ${branch}`) : head;
  const base =
    role === "fork" && fork ? await baseOf(project, fork, head) : role === "merged" ? pinsFrom : differs ? head : null;
  return { ...candidate, candidate, id: newId("audit", now), startedAt: now.toISOString(), commit, base };
}

async function factsOf({ git }: Project, exam: Exam, { base, commit, pinsFrom }: Entrant) {
  const changes = base && base !== commit ? await changedFiles(git, base, commit) : [];
  const pinnedChanged = pinsFrom ? changes.map(({ path }) => path).filter(exam.isPinned) : [];
  return { pins: await exam.pinsOf(pinsFrom ?? commit), pinnedChanged, diff: sizeOfChanges(changes) };
}

/** The panel is read from the main checkout as it is, but what the judges run comes from commits. */
async function warnOfUncommitted({ git, report }: Project, { panel, isPinned }: Exam): Promise<void> {
  const words = wordsOf(panel);
  const paths = (await listChanges(git).catch(() => []))
    .map(({ path }) => path)
    .filter((path) => isPinned(path) || words.has(path));
  if (paths.length > 0)
    report.warn(
      `Judges do not see the main checkout's uncommitted ${some(paths)}. Commit that, and pin it or merge it into the forks.`,
    );
}

export function refuseWithoutModel({ settings }: Project, { panel }: Exam): void {
  const model = panel.judges.find(({ run }) => !run);
  if (!model || settings.judgeCommand) return;
  const message = `"${model.name}" is a model judge, and BC_JUDGE_COMMAND is not set. Nothing was recorded.`;
  throw new BcError(
    "no-judge-command",
    message,
    "Set it to a command that answers a prompt on stdin, such as BC_JUDGE_COMMAND='claude -p'.",
  );
}

/**
 * Runs the panel on the candidates, together. `conclude` gets the results while the audit still shows as running.
 * A candidate that could not be judged at all does not stop the others.
 */
export async function judge<T>(
  project: Project,
  exam: Exam,
  candidates: Candidate[],
  inPlace: boolean,
  conclude: (judged: Judged[], unjudged: Unjudged[]) => Promise<T>,
): Promise<T> {
  const { ledger, report, signal } = project;
  refuseWithoutModel(project, exam);

  if (candidates.some(({ role }) => role === "fork")) await warnOfUncommitted(project, exam);
  const entrants = await Promise.all(candidates.map((candidate) => enter(project, candidate)));
  const scratch = newScratchFolder(project);
  const intent = ledger.intents.save<AuditIntent>({
    kind: "audit",
    id: newId("audit", project.now()),
    claims: [],
    scratch,
    audits: [],
  });
  const reach = async (state: CurrentAudit["state"]): Promise<void> => {
    const panel = exam.panel.name;
    intent.audits = entrants.map(({ id, startedAt, branch, commit }) => ({
      id,
      started_at: startedAt,
      panel,
      branch,
      commit,
      state,
    }));
    ledger.intents.save(intent);
    await ledger.update(() => []);
  };
  const unjudged: Unjudged[] = [];
  const prepare = (entrant: Entrant) =>
    prepareStand(project, exam, entrant, scratch, inPlace)
      .then(
        (stand) => [{ entrant, stand }],
        (error) => {
          if (!isSetback(error)) throw error;
          unjudged.push({ candidate: entrant, error });
          return [];
        },
      )
      .finally(() => report.progress(entrant.name, null));
  const alone = (work: () => Promise<void>): Promise<void> => {
    const waiting = (): void => {
      throwIfInterrupted(signal);
      report.progress("sampling", "waiting for another audit's samples");
    };
    const inTurn = (): Promise<void> => {
      report.progress("sampling", null);
      return work();
    };
    return withLock(join(project.store, "sampling"), inTurn, waiting);
  };

  try {
    mkdirSync(scratch, { recursive: true, mode: 0o700 });
    await reach("INGEST");
    const limit = pLimit(project.settings.jobs);
    const ready = (await settleAll(entrants.map((entrant) => limit(prepare, entrant)))).flat();
    await reach("PANEL_AUDIT");
    const hearings = await hear(
      project,
      exam.panel,
      ready.map(({ stand }) => stand),
      alone,
    );
    await reach("SYNTHESIZE");
    const judged: Judged[] = [];
    for (const [n, { entrant }] of ready.entries()) {
      const heard = hearings[n] ?? [];
      if (heard.every(({ failure }) => failure?.notFound)) {
        const why = heard.map(({ judge: { name }, failure }) => `${name} ${failure?.failure}`).join("\n");
        unjudged.push({
          candidate: entrant,
          error: new BcError(
            "command-not-found",
            why,
            `Install it, or mend ${exam.panel.judges.some(({ run }) => run) ? "the panel's run line" : "BC_JUDGE_COMMAND"}. It runs in a scratch checkout, which has only the project's files.`,
          ),
        });
        continue;
      }
      judged.push({ entrant, hearings: heard, ...(await factsOf(project, exam, entrant)) });
    }
    await reach("REPORT");
    return await conclude(judged, unjudged);
  } finally {
    await removeScratch(project, scratch);
    ledger.intents.end(intent);
    await ledger.update(() => []);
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
      ? `Mend the setup (${first.error.hint}) or set BC_SETUP, then audit again.`
      : first.error.hint;
  return new BcError(first.error.code, message, hint);
}
