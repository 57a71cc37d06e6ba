import { join } from "node:path";
import pLimit from "p-limit";
import { settleAll } from "../../base/concurrency.ts";
import { isSetback } from "../../base/errors.ts";
import { exists, writeAtomic } from "../../base/files.ts";
import { lastLines, runCommand } from "../../base/shell.ts";
import { oneLine, points } from "../../base/words.ts";
import { environmentIn } from "../../engine/environment.ts";
import { folderOf } from "../../engine/find.ts";
import type { Project } from "../../engine/project.ts";
import { refreshLayout } from "../../git/repository.ts";
import type { Fork } from "../../ledger/journal/history.ts";
import { applyFork, planFork, refuseTaken, setUpFork } from "../fork/index.ts";
import { dropAttempt } from "./drop.ts";
import { keepWork } from "./work.ts";

export interface Race {
  name: string;
  /** One for each attempt of a round. */
  commands: string[];
  hypothesis: string | undefined;
  timeout: number | undefined;
  /** A digest of the commands, which tells a resumed race from another of its name. */
  plan: string;
}

export const attemptLog = ({ store }: Project, fork: Fork): string => join(store, "logs", fork.id, "attempt.log");

/** What `BC_HISTORY` points to. */
function historyOf({ ledger }: Project, race: Race, round: number): string {
  const earlier = [...ledger.history.forks.values()].filter(
    ({ made }) => made.group === race.name && (made.race?.round ?? round) < round,
  );
  const lines = earlier.map(({ name, made, status, reason, audits, merge }) => {
    const score = audits.at(-1)?.composite;
    const outcome = status === "merged" ? `won and was merged (${merge?.score_delta})` : (reason ?? "still open");
    return `- Round ${made.race?.round}, ${name} (${oneLine(made.hypothesis)}): ${score === undefined ? "no score" : `scored ${points(score)}`}; ${oneLine(outcome)}. Its commits are on ${made.branch}.`;
  });
  return `# What was tried in ${race.name}\n\n${lines.join("\n") || "Nothing yet: this is the first round."}\n`;
}

/** Gives why the attempt failed, or null. */
async function attempt(project: Project, race: Race, fork: Fork, history: string): Promise<string | null> {
  const { report, signal } = project;
  const { round = 1, attempt: number = 1 } = fork.made.race ?? {};
  const log = attemptLog(project, fork);
  const resumed = exists(log);
  try {
    await setUpFork(project, fork);
  } catch (error) {
    if (isSetback(error)) return `Its setup failed: ${error.message.match(/Log: .*/)?.[0] ?? error.message}`;
    throw error;
  }
  const variables = {
    BC_ATTEMPT: String(number),
    BC_ROUND: String(round),
    BC_HYPOTHESIS: race.hypothesis ?? race.name,
    BC_HISTORY: history,
  };
  const env = { ...(await environmentIn(project, fork)), ...variables, BC_RESUMED: resumed ? "1" : undefined };
  const script = race.commands[number - 1] ?? "";
  report.progress(fork.name, "running");
  const showing = setInterval(() => report.progress(fork.name, "running", lastLines(log, 1)), 500);
  const { code, stopped } = await runCommand({
    script,
    cwd: folderOf(fork),
    env,
    signal,
    stdout: log,
    timeoutMs: race.timeout,
  }).finally(() => {
    clearInterval(showing);
    report.progress(fork.name, null);
  });
  if (stopped) return `Timed out after ${(race.timeout ?? 0) / 1000} s`;
  if (code !== 0) return `Its command failed with exit ${code}`;
  return null;
}

async function openForks(project: Project, race: Race, round: number, existing: Fork[]): Promise<Fork[]> {
  const differ = new Set(race.commands).size > 1;
  const missing = race.commands
    .map((command, n) => ({ command, attempt: n + 1 }))
    .filter(({ attempt: n }) => !existing.some(({ made }) => made.race?.attempt === n));
  const plans = await Promise.all(
    missing.map(async ({ command, attempt: number }) => {
      const name = `${race.name}-${(round - 1) * race.commands.length + number}`;
      const hypothesis = race.hypothesis ?? (differ ? oneLine(command).slice(0, 200) : race.name);
      const plan = await planFork(project, { name, hypothesis, group: race.name });
      refuseTaken(project, plan);
      return { ...plan, event: { ...plan.event, race: { round, attempt: number, plan: race.plan } } };
    }),
  );
  const forks = [...existing];
  // Only the first warns about the source's state.
  for (const [n, plan] of plans.entries())
    forks.push(await applyFork(project, n === 0 ? plan : { ...plan, quiet: true }));
  return forks;
}

/** Makes a round's missing forks, and runs the attempts that have not ended. */
export async function runAttempts(project: Project, race: Race, round: number, existing: Fork[]): Promise<void> {
  const { ledger, report, store } = project;
  const forks = (await openForks(project, race, round, existing)).filter(({ status }) => status === "active");
  const history = join(store, "logs", `race-${race.name}`, `history-${round}.md`);
  writeAtomic(history, historyOf(project, race, round));
  const limit = pLimit(project.settings.jobs);
  const finish = async (fork: Fork): Promise<void> => {
    const failure = fork.attempt ? fork.attempt.failure : await attempt(project, race, fork, history);
    if (!fork.attempt) {
      const commit = failure ? undefined : await keepWork(project, fork);
      await ledger.record({ type: "attempt", fork: fork.id, failure, commit });
    }
    report.info(failure ? `${fork.name}: ${failure}. Log: ${attemptLog(project, fork)}` : `${fork.name}: done`);
    if (failure) await dropAttempt(project, fork, failure);
  };
  await settleAll(forks.map((fork) => limit(finish, fork)));
  await refreshLayout(project.repository);
}
