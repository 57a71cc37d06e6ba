import { appendFileSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Context, Environment } from "../base/context.ts";
import { BcError, throwIfInterrupted } from "../base/errors.ts";
import { writeAtomic } from "../base/files.ts";
import { lastLines, runCommand } from "../base/shell.ts";
import { configValue } from "../git/commits.ts";
import type { Git } from "../git/git.ts";
import { listChanges } from "../git/status.ts";
import { installThroughCache } from "./install-cache.ts";
import { findInstalls, type Install } from "./installs.ts";
import { miseTasks } from "./mise.ts";
import { findProgram, scriptCommand } from "./programs.ts";

export interface SetupJob {
  /** Git in the checkout to set up. */
  git: Git;
  env: Environment;
  /** Its name in progress lines. */
  subject: string;
  log: string;
  workspacePackage?: string;
  /** Where scratch checkouts share installs. Nothing that their setup starts outlives it. */
  cache?: string;
}

/** Hook installers would otherwise rewrite the config and hooks that all worktrees share. */
const NO_HOOK_INSTALLS = { HUSKY: "0", HUSKY_SKIP_INSTALL: "1", SKIP_INSTALL_SIMPLE_GIT_HOOKS: "1", LEFTHOOK: "0" };

async function findSetup({ settings }: Context, { git, env, workspacePackage }: SetupJob): Promise<Install[]> {
  const hasTask = findProgram("mise", env) && miseTasks(git.cwd).includes("setup");
  const command = settings.setup ?? scriptCommand(git.cwd, "setup") ?? (hasTask ? "mise run setup" : undefined);
  return command ? [{ command }] : findInstalls(git.cwd, workspacePackage, findProgram("uv", env) !== undefined);
}

/** In a project that does not ignore `node_modules`, an install would pass for the user's work. */
async function hideModules(git: Git): Promise<void> {
  const untracked = (await listChanges(git)).filter((change) => change.untracked);
  const folders = new Set(untracked.flatMap(({ path }) => /^(.*?\/)??node_modules\//.exec(path)?.[0] ?? []));
  for (const folder of folders) writeAtomic(join(git.cwd, folder, ".gitignore"), "*\n");
}

/** Makes a checkout ready to work in, and gives the commands that it ran. A failure's hint is the failed command. */
export async function runSetup(context: Context, job: SetupJob): Promise<string[]> {
  const { git, subject, log, cache } = job;
  const { report, signal } = context;
  const steps = await findSetup(context, job);
  if (steps.length === 0) return [];
  // Where husky is in use already, it only writes the fork's own copy of the hook runners.
  const usesHusky = !cache && (await configValue(git, "core.hooksPath"))?.startsWith(".husky");
  const env = { ...NO_HOOK_INSTALLS, ...(usesHusky && { HUSKY: "1" }), ...job.env };
  const run = async (script: string): Promise<void> => {
    report.progress(subject, `setup: ${script}`);
    mkdirSync(dirname(log), { recursive: true });
    appendFileSync(log, `$ ${script}\n`);
    const { code } = await runCommand({ script, cwd: git.cwd, env, signal, stdout: log, mayLinger: !cache });
    if (code === 0) return;
    throw new BcError("setup-failed", `Setup failed with exit ${code}:\n${lastLines(log, 8)}\nLog: ${log}`, script);
  };
  try {
    for (const step of steps) {
      const waiting = (): void => throwIfInterrupted(signal);
      if (cache && step.manager) await installThroughCache(step, { git, cache, env, run, waiting });
      else await run(step.command);
      if (step.manager && !cache) await hideModules(git);
    }
  } finally {
    for (const { removeAfter } of steps) if (removeAfter) rmSync(join(git.cwd, removeAfter), { force: true });
    report.progress(subject, null);
  }
  return steps.map(({ command }) => command);
}
