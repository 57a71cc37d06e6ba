import type { Context } from "../base/context.ts";
import { BcError, type ErrorKind, errnoOf, messageOf, usageError } from "../base/errors.ts";
import { nearest } from "../base/text/nearest.ts";
import type { Hub } from "../operations/install/index.ts";
import { type Input, miseName, type Task } from "../tasks/declare/task.ts";
import { tasks } from "../tasks/index.ts";
import { leaveNote } from "./chain.ts";
import { helpOf, usageOf } from "./help.ts";
import { refuseInsideAttempt } from "./inside-attempt.ts";
import { Printer } from "./output.ts";
import { readInput, sortWords } from "./parse.ts";
import { pickMissing } from "./pick.ts";
import { createRunner, type TaskRunner } from "./session.ts";
import { settingsFrom, withMiseOnPath } from "./settings.ts";

const EXIT_CODES: Record<ErrorKind, number> = { refused: 1, usage: 2, conflict: 3, scores: 4, interrupted: 130 };

export interface Invocation {
  name: string;
  argv: string[];
  hub: Hub;
  /** Called as `mise-bc <task>`. */
  asProgram: boolean;
  build: string;
}

function asBcError(error: unknown): BcError {
  if (error instanceof BcError) return error;
  if (errnoOf(error) === "ENOSPC" || errnoOf(error) === "EDQUOT") {
    return new BcError(
      "disk-full",
      `The disk is full (${messageOf(error)}). Nothing recorded earlier was lost.`,
      "Free some space, then run the command again.",
    );
  }
  if (errnoOf(error)?.startsWith("E"))
    return new BcError("system", messageOf(error), "Mend that, then run the command again.");
  return new BcError(
    "unexpected",
    `Something unexpected went wrong: ${messageOf(error)}`,
    "Check the repository with mise run bc:doctor; BC_DEBUG=1 shows where it happened.",
  );
}

/** The first signal asks the work to stop cleanly. A later one ends the process, and the next task recovers. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  let first = 0;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      first ||= Date.now();
      // One Ctrl-C can arrive twice: from the terminal, and forwarded by mise.
      if (Date.now() - first > 1000) process.exit(EXIT_CODES.interrupted);
      controller.abort(signal);
    });
  }
  return controller.signal;
}

async function loadTask(name: string): Promise<Task> {
  const load = Object.hasOwn(tasks, name) ? tasks[name] : undefined;
  if (load) return (await load()).default;
  const [close] = nearest(
    name,
    Object.keys(tasks).filter((known) => !known.startsWith("_")),
    1,
  );
  throw usageError(`There is no task "${name}".`, `Did you mean ${close}? List them all:  mise run bc`);
}

/** A step that mise started never fails: the task that the user called gives the answer and the exit code. */
async function runAsStep(runner: TaskRunner, name: string, task: Task, input: Input): Promise<void> {
  const outcome = await runner.run(task, input).then(
    (result) => ({ result }),
    (error) => ({ error: asBcError(error) }),
  );
  if (task.step !== "before") return;
  await leaveNote(runner.sessionFor(task, input), name, input, outcome).catch(() => {});
}

/** The only place that decides the exit code. */
export async function main({ name, argv, hub, asProgram, build }: Invocation): Promise<number> {
  const output = new Printer(asProgram, argv.includes("--json"));
  let usage = "";
  try {
    const task = await loadTask(name);
    // A step is given its task's arguments, and that task says how it is used.
    if (!name.startsWith("_")) usage = `Usage: ${usageOf(name, task)}   (--help lists the flags)`;
    const words = sortWords(task, argv);
    output.json = words.json;
    if (words.help) {
      output.help(helpOf(name, task));
      return 0;
    }
    const env = withMiseOnPath({ ...process.env });
    // In a monorepo the name starts with its package, as in //:bc:rank.
    const throughMise = env.MISE_TASK_NAME?.replace(/^\/\/[^:]*:/, "") === miseName(name);
    const cwd = (throughMise && task.step === "after" && env.MISE_ORIGINAL_CWD) || process.cwd();
    const { report } = output;
    const context: Context = {
      cwd,
      env,
      settings: settingsFrom(env),
      report,
      signal: interruption(),
      now: () => new Date(),
      build,
    };
    const runner = createRunner({
      context,
      hub,
      json: words.json,
      throughMise,
      answer: (result) => output.answer(result),
      print: (text) => output.part(text),
      reword: (text) => output.reword(text),
      admit: (records) => refuseInsideAttempt(records, name, [...words.given.keys()]),
    });
    await pickMissing(task, words, runner.sessionFor(task, {}));
    const input = await readInput(task, words);
    output.expect(task, input);
    if (task.step && throughMise) {
      await runAsStep(runner, name, task, input);
      report.close();
      return context.signal.aborted ? EXIT_CODES.interrupted : 0;
    }
    const result = await runner.run(task, input);
    await output.answer(result);
    return task.exitCode?.(result) ?? 0;
  } catch (thrown) {
    const error = asBcError(thrown);
    await output.failure(error, error.hint || usage);
    if (process.env.BC_DEBUG === "1") process.stderr.write(`${(thrown as Error).stack}\n`);
    return EXIT_CODES[error.kind];
  }
}
