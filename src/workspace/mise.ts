import { join, resolve } from "node:path";
import { fieldsOf, listOf } from "../base/decode.ts";
import { isFile, isInside, listFolder } from "../base/files.ts";
import { tomlIn } from "./manifests.ts";

/** In mise's order of precedence. */
const SHARED_CONFIGS = [
  ".mise.toml",
  "mise.toml",
  "mise/config.toml",
  ".mise/config.toml",
  ".config/mise.toml",
  ".config/mise/config.toml",
];

export const DEFAULT_TASK_FOLDERS = ["mise-tasks", ".mise-tasks", ".mise/tasks", "mise/tasks", ".config/mise/tasks"];

const presentIn = (checkout: string, names: string[]): string[] => names.filter((name) => isFile(join(checkout, name)));

/** The config files that a team commits. */
export const sharedMiseConfigs = (checkout: string): string[] => presentIn(checkout, SHARED_CONFIGS);

export const miseConfigs = (checkout: string): string[] =>
  presentIn(checkout, [".mise.local.toml", "mise.local.toml", ...SHARED_CONFIGS, ".tool-versions"]);

/** The variables that a checkout's own config sets. */
export const miseVariables = (checkout: string): string[] =>
  miseConfigs(checkout).flatMap((name) =>
    [tomlIn(checkout, name).env].flat().flatMap((table) => Object.keys(fieldsOf(table))),
  );

/**
 * The tasks that a checkout itself defines. Asking mise would add those of the folders above it,
 * and a fork's would then run in the main checkout.
 */
export function miseTasks(checkout: string): string[] {
  const configs = miseConfigs(checkout).map((name) => tomlIn(checkout, name));
  const includes = configs.map((config) => fieldsOf(config.task_config).includes).find(Array.isArray);
  const fromFiles = listOf(includes ?? DEFAULT_TASK_FOLDERS)
    .map((include) => resolve(checkout, String(include)))
    .filter((path) => isInside(checkout, path))
    .flatMap((path) => (isFile(path) ? Object.keys(tomlIn(path, "")) : listFolder(path)));
  return [
    ...configs.flatMap((config) => Object.keys(fieldsOf(config.tasks))),
    ...fromFiles.map((n) => n.replace(/\.\w+$/, "")),
  ];
}
