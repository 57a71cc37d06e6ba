import { join, relative, resolve } from "node:path";
import { patch } from "@decimalturn/toml-patch";
import { parse } from "smol-toml";
import type { Environment } from "../base/context.ts";
import { listOf } from "../base/decode.ts";
import { BcError, messageOf } from "../base/errors.ts";
import { isFile, isInside, readText, realPath, statOf, writeAtomic } from "../base/files.ts";
import { expandHome } from "./environment.ts";
import { tableOf, tomlIn } from "./manifests.ts";
import { DEFAULT_TASK_FOLDERS, sharedMiseConfigs } from "./mise.ts";

/** The copy of mise-bc that is running. */
export interface Hub {
  /** The folder that holds its `.mise/tasks`. */
  home: string;
  /** The folder that holds its bundle. */
  built: string;
  isVendored: boolean;
}

export const TASKS = ".mise/tasks";

const hasTasks = (folder: string): boolean => isFile(join(folder, "bc", "fork"));

const includesIn = (root: string, config: string): unknown => tableOf(tomlIn(root, config).task_config).includes;

/** True for an include of any copy of mise-bc, other than a vendored one. */
function isHubInclude(root: string, include: string): boolean {
  if (include.startsWith("git::")) return /mise-bc(\.git)?\/\//.test(include);
  return (
    !DEFAULT_TASK_FOLDERS.includes(include) &&
    (hasTasks(resolve(root, include)) || include.endsWith(`mise-bc/${TASKS}`))
  );
}

export const includesHub = (root: string): boolean =>
  hasTasks(join(root, TASKS)) ||
  sharedMiseConfigs(root).some((config) =>
    listOf(includesIn(root, config)).some((one) => isHubInclude(root, String(one))),
  );

/** The folder of a clone or package, given that or its tasks folder. */
export function hubHomeAt(path: string, cwd: string, env: Environment): string {
  const folder = resolve(cwd, expandHome(path, env));
  const home = [folder, resolve(folder, "../..")].find((candidate) => hasTasks(join(candidate, TASKS)));
  if (home) return home;
  throw new BcError(
    "bad-hub",
    `${folder} is not a copy of mise-bc. Nothing was changed.`,
    "Give the path of a clone or installed package, or an https:// or ssh:// git URL.",
  );
}

/** The entry for `includes`, from a git URL or a path. A `#tag` or `?ref=tag` pins the URL. */
export function includeFor(root: string, hub: string, cwd: string, env: Environment): string {
  const url = hub.replace(/^git(::|\+)/, "").replace(/^([\w.-]+@[\w.-]+):(?!\/)/, "ssh://$1/");
  const [, address, ref] =
    /^((?:https?|ssh):\/\/[^?#]+?)(?:\.git)?\/?(?:\/\/\.mise\/tasks)?(?:(?:#|\?ref=)(.+))?$/.exec(url) ?? [];
  if (address) return `git::${address}.git//${TASKS}${ref ? `?ref=${ref}` : ""}`;
  const tasks = join(hubHomeAt(url.replace(/^file:\/\//, ""), cwd, env), TASKS);
  return isInside(root, tasks) ? relative(root, tasks) : tasks;
}

/**
 * Makes `include` the repository's one include of the hub; with null, leaves just a vendored copy.
 * Gives the config file if it changed.
 */
export function setHubInclude(root: string, include: string | null): string | null {
  const configs = sharedMiseConfigs(root);
  const config = configs.find((name) => includesIn(root, name) !== undefined) ?? configs[0] ?? "mise.toml";
  const path = realPath(join(root, config));
  const before = readText(path) ?? "";
  try {
    const mark = before.startsWith("\uFEFF") ? "\uFEFF" : "";
    const text = before.slice(mark.length);
    const data = parse(text);
    const present = tableOf(data.task_config).includes;
    if (present === undefined && !include) return null;
    // Naming any folder replaces mise's default ones, where the repository's own tasks are.
    const own = listOf(present ?? DEFAULT_TASK_FOLDERS)
      .map(String)
      .filter((one) => one === include || !isHubInclude(root, one));
    const includes = [...new Set([...own, include ?? TASKS])];
    if (JSON.stringify(includes) === JSON.stringify(present)) return null;
    const section = `[task_config]\nincludes = [\n${includes.map((one) => `  ${JSON.stringify(one)},\n`).join("")}]\n`;
    const appended = `${text.trimEnd()}${text.trim() ? "\n\n" : ""}${text.includes("\r\n") ? section.replaceAll("\n", "\r\n") : section}`;
    const after =
      "task_config" in data
        ? patch(text, { ...data, task_config: { ...tableOf(data.task_config), includes } })
        : appended;
    parse(after);
    writeAtomic(path, mark + after, { mode: statOf(path)?.mode });
    return config;
  } catch (error) {
    const hint = `Mend the file, or add "${include ?? TASKS}" to includes under [task_config] by hand.`;
    throw new BcError("bad-config", `${config} could not be edited, and was left as it is: ${messageOf(error)}`, hint);
  }
}
