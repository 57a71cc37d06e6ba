import { appendFileSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Context, Environment } from "../base/context.ts";
import { exists } from "../base/disk/files.ts";
import { lastLines } from "../base/disk/tail.ts";
import { BcError } from "../base/errors.ts";
import { runCommand } from "../base/process/shell.ts";
import { slowStep } from "../base/slow-step.ts";
import { quote } from "../base/text/words.ts";
import { globalConfigIn } from "../git/checkouts/standalone.ts";
import { configValue } from "../git/config.ts";
import type { Git } from "../git/git.ts";
import { listTracked } from "../git/status.ts";
import type { Surroundings } from "./environment.ts";
import type { Install } from "./install.ts";
import { findInstalls } from "./installs.ts";
import { miseTasks } from "./mise.ts";
import { copyingModules } from "./outside/stores.ts";
import { findProgram, scriptCommand } from "./programs.ts";
import { projectsBelow } from "./projects.ts";
import { activate, hasOwnVenv, venvsIn } from "./python/environment.ts";
import { IN_PROJECT, managedInstall, rebuilds } from "./python/installs.ts";
import { describe, isVenv, pythonIn } from "./python/interpreter.ts";
import { layer } from "./python/layer.ts";
import { inPlaceBuild, lendVersionFiles, pythonSteps } from "./python/steps.ts";
import { installModules, type Reuse } from "./reuse/index.ts";
import { withUsersVersions } from "./reuse/versions.ts";

export interface SetupJob extends Surroundings {
  /** Git in the checkout to set up. */
  git: Git;
  /** Its name in progress lines. */
  subject: string;
  log: string;
  workspacePackage?: string;
  reuse?: Reuse;
}

/** Hooks are of no use in a scratch checkout, and a fork has the user's. */
const NO_HOOK_INSTALLS = { HUSKY: "0", HUSKY_SKIP_INSTALL: "1", SKIP_INSTALL_SIMPLE_GIT_HOOKS: "1", LEFTHOOK: "0" };

async function extraVariables({ git, env, place: { folder, isScratch } }: SetupJob): Promise<Environment> {
  if (isScratch) return { GIT_CONFIG_GLOBAL: globalConfigIn(folder), ...copyingModules(folder, env) };
  // Where husky is in use already, it only writes the fork's own copy of the hook runners.
  return (await configValue(git, "core.hooksPath"))?.startsWith(".husky") ? { HUSKY: "1" } : {};
}

async function runStep({ report, signal }: Context, job: SetupJob, env: Environment, step: Install): Promise<void> {
  const { place, subject, log } = job;
  const script = step.command;
  report.progress(subject, `setup: ${script}`);
  mkdirSync(dirname(log), { recursive: true });
  appendFileSync(log, `$ ${script}\n`);
  const command = { script, cwd: place.folder, env: { ...env, ...step.env }, signal, stdout: log };
  const { code } = await runCommand({ ...command, mayLinger: !place.isScratch }).finally(() => {
    if (step.removeAfter) rmSync(join(place.folder, step.removeAfter), { force: true });
    report.progress(subject, null);
  });
  if (code === 0) return;
  if (step.otherwise && (await (step.otherwise.prepare?.() ?? true)))
    return report.warn(`\`${script}\` failed for ${subject}, so ${step.otherwise.note}. Log: ${log}`);
  // The log also holds earlier steps and tries.
  const tail = lastLines(log, 8);
  const output = tail.slice(Math.max(0, tail.lastIndexOf(`$ ${script}`)));
  const message = `${step.why ? `${step.why}\n` : ""}Setup failed with exit ${code}:\n${output}\nLog: ${log}`;
  throw new BcError("setup-failed", message, script);
}

/** The project's own setup command, which replaces every detected install. */
function ownSetup({ settings }: Context, { place: { folder }, env }: SetupJob): string | undefined {
  const task = (): string | undefined =>
    findProgram("mise", env) && miseTasks(folder, env).includes("setup") ? "mise run setup" : undefined;
  return settings.setup ?? scriptCommand(folder, "setup") ?? task();
}

/** Gives the checkout a layer wherever the main checkout has a virtual environment and the setup made none. */
async function layVenvs({ place, env }: SetupJob, files: string[]): Promise<void> {
  const projects = files.filter((file) => /\/(pyproject\.toml|setup\.py|requirements\.txt)$/.test(file)).map(dirname);
  for (const path of venvsIn(place.root, projects).filter((one) => !exists(join(place.folder, one)))) {
    const users = await describe(pythonIn(join(place.root, path)), place.folder, env);
    if (users) layer(users, place, join(place.folder, path), env);
  }
}

/** The install of a project in a subfolder. It is never reused. */
async function stepsBelow({ place, env }: SetupJob, project: string): Promise<Install[]> {
  const folder = join(place.folder, project);
  const managed = managedInstall(folder, undefined, env, true);
  // A repository may hold projects in languages that this user does not work in.
  const steps = [...(await findInstalls(folder, undefined)), ...(managed ? [managed] : [])];
  return steps
    .filter(({ command }) => findProgram(command.split(" ")[0] ?? "", env))
    .map(({ command, env, removeAfter, otherwise }) => ({
      command: `cd ${quote(project)} && ${command}`,
      env,
      otherwise,
      removeAfter: removeAfter && join(project, removeAfter),
    }));
}

async function detectedSteps(job: SetupJob, files: string[]): Promise<Install[]> {
  const { place, workspacePackage } = job;
  const projects = projectsBelow(place.folder, files);
  const below = await Promise.all(projects.map((project) => stepsBelow(job, project)));
  return [
    ...(await findInstalls(place.folder, workspacePackage)).map((step) => withUsersVersions(step, place)),
    ...below.flat(),
    ...(await pythonSteps(job, files, projects)),
  ];
}

/** For a checkout that is judged as it stands. */
export async function buildOwnPackages(context: Context, job: SetupJob): Promise<void> {
  for (const step of job.python ? rebuilds(job.python, job.place, job.env) : [])
    await runStep(context, job, job.env, step);
}

/**
 * Makes a checkout ready to work in, and gives the commands that it ran. A failure's hint is the failed command.
 * A virtual environment that it makes is activated in the job's `env`.
 */
export async function runSetup(context: Context, job: SetupJob): Promise<string[]> {
  const { git, place, python, subject } = job;
  const files = await listTracked(git);
  const own = ownSetup(context, job);
  const steps = own ? [{ command: own }] : await detectedSteps(job, files);
  const extra = steps.length > 0 ? await extraVariables(job) : {};
  const env = { ...NO_HOOK_INSTALLS, ...IN_PROJECT, ...extra, ...job.env };
  if (place.isScratch) Object.assign(env, extra);
  for (const step of steps) {
    const run = (one: Install): Promise<void> => runStep(context, job, env, one);
    if (!step.manager) await run(step);
    else {
      const modules = installModules({ place, files, step, env, run, reuse: job.reuse });
      await slowStep(context.report, subject, `setup: ${step.command}`, modules);
    }
  }
  await layVenvs(job, files);
  if (python) {
    // A package manager makes `.venv`, whatever the user calls theirs.
    const made = [".venv", ...venvsIn(place.folder, [])].map((name) => join(place.folder, name)).find(isVenv);
    if (made && (!isVenv(python.own) || steps.some((step) => step.env && "VIRTUAL_ENV" in step.env))) python.own = made;
    if (hasOwnVenv(place, python)) activate(job.env, python.own);
  }
  await buildOwnPackages(context, job);
  lendVersionFiles(place, files);
  const compile = own ? undefined : inPlaceBuild(place, files);
  if (compile) await runStep(context, job, job.env, compile);
  return steps.map(({ command }) => command);
}
