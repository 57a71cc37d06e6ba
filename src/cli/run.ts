import type { Context } from "../base/context.ts";
import { BcError, type ErrorKind, errnoOf, messageOf, usageError } from "../base/errors.ts";
import { nearest } from "../base/nearest.ts";
import { tasks } from "../tasks/index.ts";
import { asJson } from "../views/json.ts";
import { harmless, type Style, styleFor } from "../views/style.ts";
import type { Hub } from "../workspace/hub.ts";
import { helpOf, usageOf } from "./help.ts";
import { readInput, sortWords } from "./parse.ts";
import { createReporter } from "./reporter.ts";
import { createRunner } from "./session.ts";
import { settingsFrom, withMiseOnPath } from "./settings.ts";
import { miseName, type Task } from "./task.ts";

const EXIT_CODES: Record<ErrorKind, number> = { refused: 1, usage: 2, conflict: 3, scores: 4, interrupted: 130 };

export interface Invocation {
  name: string;
  argv: string[];
  hub: Hub;
  /** Called as `mise-bc <task>`, so that is how hints should spell commands. */
  asProgram: boolean;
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

function styleOf(stream: NodeJS.WriteStream): Style {
  const { NO_COLOR, FORCE_COLOR, TERM, COLUMNS } = process.env;
  const colour = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY === true && TERM !== "dumb");
  return styleFor(colour, stream.columns || Number(COLUMNS) || undefined);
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

/** The only place that prints an answer or an error, and decides the exit code. */
export async function main({ name, argv, hub, asProgram }: Invocation): Promise<number> {
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  const reword = (text: string): string =>
    asProgram ? text.replace(/mise run bc(:|(?![\w-]))/g, (_, colon) => (colon ? "mise-bc " : "mise-bc")) : text;
  const print = (text: string): unknown => text && process.stdout.write(`${text.replace(/\n$/, "")}\n`);
  const errorStyle = styleOf(process.stderr);
  const report = createReporter(errorStyle, process.stderr.isTTY === true && process.env.TERM !== "dumb", reword);
  let json = argv.includes("--json");
  let task: Task | undefined;
  let input: Record<string, unknown> = {};
  const show = async (result: unknown): Promise<unknown> =>
    print(reword((await task?.view(result, styleOf(process.stdout), input)) ?? ""));
  let answered = false;
  const answer = async (result: unknown): Promise<void> => {
    if (answered) return;
    answered = true;
    if (json) print(asJson(task?.json ? task.json(result) : result));
    else await show(result);
  };

  try {
    task = await loadTask(name);
    const words = sortWords(task, argv);
    json = words.json;
    if (words.help) {
      print(json ? asJson({ help: helpOf(name, task) }) : reword(helpOf(name, task)));
      return 0;
    }
    input = await readInput(task, words);
    const env = withMiseOnPath({ ...process.env });
    const context: Context = {
      cwd: process.cwd(),
      env,
      settings: settingsFrom(env),
      report,
      signal: interruption(),
      now: () => new Date(),
    };
    const throughMise = env.MISE_TASK_NAME === miseName(name);
    const { run, sessionFor } = createRunner({ context, hub, json, throughMise, answer });
    if (task.step && throughMise) {
      const outcome = await run(task, input).then(
        (result) => ({ result }),
        (error) => ({ error: asBcError(error) }),
      );
      if (task.step === "before")
        await (await import("./chain.ts")).leaveNote(sessionFor(task, input), name, input, outcome).catch(() => {});
      report.close();
      return context.signal.aborted ? EXIT_CODES.interrupted : 0;
    }
    const result = await run(task, input);
    report.close();
    await answer(result);
    return task.exitCode?.(result) ?? 0;
  } catch (thrown) {
    report.close();
    const { code, message, kind, result, hint: given } = asBcError(thrown);
    const hint = reword(given || (task ? `Usage: ${usageOf(name, task)}   (--help lists the flags)` : ""));
    if (json && !answered) print(asJson({ error: { code, message, hint }, ...(result as object) }));
    else if (result !== undefined) await show(result);
    process.stderr.write(`${errorStyle.red(harmless(reword(message)))}\n${harmless(hint).replace(/^/gm, "  ")}\n`);
    if (process.env.BC_DEBUG === "1") process.stderr.write(`${(thrown as Error).stack}\n`);
    return EXIT_CODES[kind];
  }
}
