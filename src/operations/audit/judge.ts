import { mkdirSync } from "node:fs";
import { join } from "node:path";
import pLimit from "p-limit";
import { settleAll } from "../../base/concurrency.ts";
import { BcError, isSetback, throwIfInterrupted } from "../../base/errors.ts";
import { newId } from "../../base/ids.ts";
import { withLock } from "../../base/lock.cjs";
import { some } from "../../base/words.ts";
import { type Candidate, isDirty } from "../../engine/candidates.ts";
import { baseOf } from "../../engine/find.ts";
import type { PinnedPanel } from "../../engine/panels.ts";
import type { Project } from "../../engine/project.ts";
import { toolCommit } from "../../git/commits.ts";
import { changedFiles, patchBetween, sizeOfChanges } from "../../git/diff.ts";
import { listChanges } from "../../git/status.ts";
import { editTree, treeOf } from "../../git/trees.ts";
import { wordsOf } from "../../judges/panel/panel.ts";
import { hear } from "../../judges/schedule.ts";
import type { AuditIntent } from "../../ledger/journal/intents.ts";
import type { CurrentAudit } from "../../ledger/schemas.ts";
import type { Entrant, Judged } from "./score.ts";
import { newScratchFolder, prepareCheckout, removeScratch } from "./scratch.ts";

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

/** The candidate's commit with the source branch's pinned files in place of its own. */
async function withPins({ git }: Project, panel: PinnedPanel, { commit, pinsFrom }: Entrant): Promise<string> {
  if (!pinsFrom || (await panel.pinsOf(commit)) === (await panel.pinsOf(pinsFrom))) return commit;
  const tree = await editTree(git, commit, await panel.pinnedIn(commit), await panel.pinnedIn(pinsFrom));
  return toolCommit(git, tree, [commit], "Take pinned files from the source branch");
}

async function prepareEntrant(
  project: Project,
  panel: PinnedPanel,
  entrant: Entrant,
  scratch: string,
  inPlace: boolean,
) {
  const { id, branch, role, fork, base } = entrant;
  const commit = await withPins(project, panel, entrant);
  const logs = join(project.store, "logs", id);
  const subject = async () => ({
    branch,
    hypothesis: role === "baseline" ? null : (fork?.made.hypothesis ?? null),
    diff: base && (await patchBetween(project.git, base, entrant.commit)),
  });
  const request = { commit, isOwn: commit === entrant.commit, scratch, logs, inPlace };
  return { ...(await prepareCheckout(project, entrant, request)), subject };
}

async function factsOf({ git }: Project, panel: PinnedPanel, { base, commit, pinsFrom }: Entrant) {
  const changes = base && base !== commit ? await changedFiles(git, base, commit) : [];
  const pinnedChanged = pinsFrom ? changes.map(({ path }) => path).filter(panel.isPinned) : [];
  return { pins: await panel.pinsOf(pinsFrom ?? commit), pinnedChanged, diff: sizeOfChanges(changes) };
}

/** The panel is read from the main checkout as it is, but what the judges run comes from commits. */
async function warnOfUncommitted({ git, report }: Project, panel: PinnedPanel): Promise<void> {
  const words = wordsOf(panel);
  const paths = (await listChanges(git).catch(() => []))
    .map(({ path }) => path)
    .filter((path) => panel.isPinned(path) || words.has(path));
  if (paths.length > 0)
    report.warn(
      `Judges do not see the main checkout's uncommitted ${some(paths)}. Commit that, and pin it or merge it into the forks.`,
    );
}

export function refuseWithoutModel({ settings }: Project, panel: PinnedPanel): void {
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
  panel: PinnedPanel,
  candidates: Candidate[],
  inPlace: boolean,
  conclude: (judged: Judged[], unjudged: Unjudged[]) => Promise<T>,
): Promise<T> {
  const { ledger, report, signal } = project;
  refuseWithoutModel(project, panel);

  if (candidates.some(({ role }) => role === "fork")) await warnOfUncommitted(project, panel);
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
    intent.audits = entrants.map(({ id, startedAt, branch, commit }) => ({
      id,
      started_at: startedAt,
      panel: panel.name,
      branch,
      commit,
      state,
    }));
    ledger.intents.save(intent);
    await ledger.update(() => []);
  };
  const unjudged: Unjudged[] = [];
  const prepare = (entrant: Entrant) =>
    prepareEntrant(project, panel, entrant, scratch, inPlace)
      .then(
        (checkout) => [{ entrant, checkout }],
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
    const judgeRuns = await hear(
      project,
      panel,
      ready.map(({ checkout }) => checkout),
      alone,
    );
    await reach("SYNTHESIZE");
    const judged: Judged[] = [];
    for (const [n, { entrant }] of ready.entries()) {
      const heard = judgeRuns[n] ?? [];
      if (heard.every(({ failure }) => failure?.notFound)) {
        const why = heard.map(({ judge: { name }, failure }) => `${name} ${failure?.failure}`).join("\n");
        unjudged.push({
          candidate: entrant,
          error: new BcError(
            "command-not-found",
            why,
            `Install it, or mend ${panel.judges.some(({ run }) => run) ? "the panel's run line" : "BC_JUDGE_COMMAND"}. It runs in a scratch checkout, which has only the project's files.`,
          ),
        });
        continue;
      }
      judged.push({ entrant, judgeRuns: heard, ...(await factsOf(project, panel, entrant)) });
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
