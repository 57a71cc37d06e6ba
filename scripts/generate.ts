// Writes the launchers and the task reference from the task declarations. With --check, fails if they differ.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { $ } from "zx/core";
import { listFolder, readText, statOf, writeAtomic } from "../src/base/disk/files.ts";
import { argForm, flagForm, JSON_HELP, rowsOf, usageOf } from "../src/cli/help.ts";
import { measuring } from "../src/tasks/declare/fields.ts";
import { type Field, flagName, isHidden, miseName, type Task } from "../src/tasks/declare/task.ts";
import { tasks as loaders } from "../src/tasks/index.ts";
import { markdown, markdownTable } from "../src/views/escape.ts";

const root = join(import.meta.dirname, "..");
const LAUNCHERS = ".mise/tasks/bc";
const REFERENCE = "docs/tasks.md";
const MARK = "<!-- Generated from src/tasks by `mise run build`, from here on. -->";

const tasks = new Map<string, Task>();
for (const [name, load] of Object.entries(loaders)) tasks.set(name, (await load()).default);

const quoted = (text: string): string => JSON.stringify(text);

/** Hands a step the flags that it shares with its caller, a list as JSON. Mise drops an argument that comes out empty. */
function dependency(step: string, caller: Record<string, Field>): string {
  const shared = Object.keys(tasks.get(step)?.flags ?? {}).filter((key) => key in caller);
  const args = shared.map((key) => {
    const { placeholder, many } = caller[key] as Field;
    const [flag, value] = [`--${flagName(key)}`, `usage.${flagName(key).replaceAll("-", "_")}`];
    if (many) return quoted(`${flag}={% if ${value} %}{{${value} | json_encode}}{% else %}[]{% endif %}`);
    return quoted(`{% if ${value} %}${flag}${placeholder ? `={{${value}}}` : ""}{% endif %}`);
  });
  return `[{task=${quoted(miseName(step))}, args=[${args.join(", ")}]}]`;
}

function usageLine(kind: "arg" | "flag", form: string, { help, choices, many }: Field): string {
  const offered = choices ? ` { choices ${choices.map(quoted).join(" ")}; }` : "";
  return `//USAGE ${kind} ${quoted(form)} help=${quoted(help)}${kind === "flag" && many ? " var=#true" : ""}${offered}`;
}

/** In a package under `monorepo_root`, the root's tasks are known only by their full names. */
const completer = (kind: string): string =>
  quoted(["", "//:"].map((scope) => `mise run ${scope}bc:_complete ${kind} 2>/dev/null`).join(" || "));

function launcher(name: string, { description, args = {}, flags = {}, depends, dependsPost, step }: Task): string {
  const completed = [...Object.values(args), ...Object.values(flags)].filter(({ complete }) => complete);
  return [
    "#!/usr/bin/env node",
    `//MISE description=${quoted(description)}`,
    // The caller's folder may be a fork that has been archived by the time a last step starts.
    `//MISE dir="${step === "after" ? "/" : "{{cwd}}"}"`,
    "//MISE quiet=true",
    // Mise's own parser would exit 1 on wrong usage, and print no JSON.
    "//MISE raw_args=true",
    // Whatever the user's output setting, no prefix may spoil the answer.
    "//MISE raw=true",
    ...(isHidden(name) ? ["//MISE hide=true"] : []),
    ...(depends ? [`//MISE depends=${dependency(depends, { ...args, ...flags })}`] : []),
    ...(dependsPost ? [`//MISE depends_post=${dependency(dependsPost, flags)}`] : []),
    ...Object.values(args).map((field) => usageLine("arg", argForm(field), field)),
    ...Object.entries(flags).map(([key, field]) => usageLine("flag", flagForm(key, field), field)),
    `//USAGE flag "--json" help=${quoted(JSON_HELP)}`,
    ...completed.map(
      ({ placeholder = "", complete = "" }) => `//USAGE complete ${quoted(placeholder)} run=${completer(complete)}`,
    ),
    "",
    "// Generated from the task's declaration; edits here are overwritten.",
    `require("../../../bin/launch.cjs")(${quoted(name)});`,
    "",
  ].join("\n");
}

const code = (text: string): string => `\`${text}\``;

function table(fields: Pick<Task, "args" | "flags">): string {
  const rows = rowsOf(fields).map(([form, help]) => [code(form), markdown(help).replace(/\\([_$])/g, "$1")]);
  return markdownTable([["Argument", "Meaning"], ...rows]);
}

/** A task's flags, less the measuring flags if it has them all. */
function ownFlags({ flags = {} }: Task): { own: Record<string, Field>; measures: boolean } {
  const measures = Object.keys(measuring).every((key) => key in flags);
  return {
    own: Object.fromEntries(Object.entries(flags).filter(([key]) => !(measures && key in measuring))),
    measures,
  };
}

/** The flags are only named, since `--help` explains them. */
function taskRow([name, task]: [string, Task]): string[] {
  const { own, measures } = ownFlags(task);
  const flags = Object.keys(own).map((key) => code(`--${flagName(key)}`));
  if (measures) flags.push("[measuring](#measuring-flags)");
  return [code(usageOf(name, task).replace("mise run ", "")), task.description, flags.join(" ")];
}

/** As the formatter would leave it, or this check and the formatter's could not both pass. */
function formatted(path: string, input: string): readonly [string, string] {
  return [path, $.sync({ cwd: root, input })`node_modules/.bin/biome format --stdin-file-path=${path}`.stdout];
}

const introduction = (readText(join(root, REFERENCE)) ?? "").split(MARK)[0];
const listed = [...tasks].filter(([name]) => !name.startsWith("_"));
const rank = tasks.get("rank") as Task;
const sections = [
  `## All tasks\n\n${markdownTable([["Task", "Purpose", "Flags"], ...listed.map(taskRow)])}`,
  `## bc:rank\n\n${table({ args: rank.args, flags: ownFlags(rank).own })}`,
  `## Measuring flags\n\n${table({ flags: measuring })}`,
];
const wanted = new Map([
  ...[...tasks].map(([name, task]) => [`${LAUNCHERS}/${name}`, launcher(name, task)] as const),
  // A launcher has no extension, so the nearest package.json would decide what kind of module it is.
  formatted(`${LAUNCHERS}/package.json`, '{ "type": "commonjs" }\n'),
  formatted(REFERENCE, `${introduction}${MARK}\n\n${sections.join("\n\n")}\n`),
]);

const isScript = (content: string): boolean => content.startsWith("#!");
const stale = [...wanted].filter(([path, content]) => {
  const isExecutable = ((statOf(join(root, path))?.mode ?? 0) & 0o100) !== 0;
  return readText(join(root, path)) !== content || isExecutable !== isScript(content);
});
const stray = listFolder(join(root, LAUNCHERS))
  .map((name) => `${LAUNCHERS}/${name}`)
  .filter((path) => !wanted.has(path));

if (!process.argv.includes("--check")) {
  for (const [path, content] of stale)
    writeAtomic(join(root, path), content, { mode: isScript(content) ? 0o755 : 0o644 });
  for (const path of stray) rmSync(join(root, path));
} else if (stale.length + stray.length > 0) {
  console.error(
    `Not what the build generates: ${[...stale.map(([path]) => path), ...stray].join(", ")}\n  Run: mise run build`,
  );
  process.exitCode = 1;
}
