import { type Field, flagName, miseName, type Task } from "../tasks/declare/task.ts";

export function argForm({ placeholder, required, many }: Field): string {
  return `${required ? `<${placeholder}>` : `[${placeholder}]`}${many ? "..." : ""}`;
}

export const flagForm = (key: string, { placeholder }: Field): string =>
  `--${flagName(key)}${placeholder ? ` <${placeholder}>` : ""}`;

export const JSON_HELP = "Print the result as one JSON document";

/** Each argument and flag as it is typed, and what it does. */
export function rowsOf({ args = {}, flags = {} }: Pick<Task, "args" | "flags">): [form: string, help: string][] {
  const helpOf = ({ help, choices }: Field): string => (choices ? `${help}: ${choices.join(", ")}` : help);
  return [
    ...Object.values(args).map((field): [string, string] => [argForm(field), helpOf(field)]),
    ...Object.entries(flags).map(([key, field]): [string, string] => [flagForm(key, field), helpOf(field)]),
  ];
}

export function usageOf(name: string, { args = {}, flags = {} }: Task): string {
  const needed = Object.entries(flags).flatMap(([key, field]) => (field.required ? flagForm(key, field) : []));
  const forms = Object.values(args).map((field) => `${field.rest ? "-- " : ""}${argForm(field)}`);
  return [`mise run ${miseName(name)}`, ...forms, ...needed].join(" ");
}

export function helpOf(name: string, task: Task): string {
  const rows = [...rowsOf(task), ["--json", JSON_HELP] as const];
  const width = Math.max(...rows.map(([form]) => form.length));
  const table = rows.map(([form, help]) => `  ${form.padEnd(width)}  ${help}`).join("\n");
  return [task.description, `Usage: ${usageOf(name, task)}`, table, task.details?.join("\n")]
    .filter(Boolean)
    .join("\n\n");
}
