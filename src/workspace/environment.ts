import { homedir } from "node:os";
import { delimiter, isAbsolute, join, relative, resolve } from "node:path";
import dotenv from "dotenv";
import type { Context, Environment } from "../base/context.ts";
import { decode, isFields, tryJson } from "../base/decode.ts";
import { BcError } from "../base/errors.ts";
import { isFile, isInside, readBytes } from "../base/files.ts";
import { capture } from "../base/shell.ts";
import { withoutGitRedirects } from "../git/git.ts";
import { miseConfigs, miseVariables } from "./mise.ts";
import { findProgram } from "./programs.ts";

/** A checkout that commands run in. */
export interface Place {
  folder: string;
  /** The main checkout, and the one the task was called from. */
  root: string;
  here: string;
  /** Its `BC_*` variables. */
  variables: Record<string, string>;
  /** A scratch checkout, whose build output nothing else may share. */
  isScratch: boolean;
}

/** Set by whatever started this task, and misleading to a command in another checkout. */
const CALLER_ONLY =
  /^(usage_|npm_(package|lifecycle)_|npm_config_(local_prefix|call|package)$|npm_command$|INIT_CWD$|NODE_TEST_CONTEXT$|OLDPWD$|MISE_(TASK_(NAME|FILE|DIR|PGID_MANAGED)|ORIGINAL_CWD|PROJECT_ROOT|CONFIG_ROOT)$)/;

const INSTALLED = /(^|\/)(node_modules|\.?venv)(\/|$)/;

/** Search paths that lead into the caller's checkout would run its code in place of this one's. */
function redirect(env: Environment, { folder, root, here }: Place): void {
  const counterpart = (path: string): string | undefined => {
    const from = isAbsolute(path) && !isInside(folder, path) ? [here, root].find((c) => isInside(c, path)) : undefined;
    return from && join(folder, relative(from, path));
  };
  for (const name of ["PATH", "NODE_PATH", "PYTHONPATH", "VIRTUAL_ENV", "CARGO_TARGET_DIR"]) {
    const entries = env[name]?.split(delimiter).flatMap((entry) => {
      const moved = counterpart(entry);
      if (!moved) return [entry];
      return name === "PATH" && !INSTALLED.test(relative(folder, moved)) ? [moved, entry] : [moved];
    });
    if (entries) env[name] = entries.join(delimiter);
  }
}

/** Mise has put the calling checkout's `[env]` into ours. What only that one sets must not colour another's result. */
function forgetCallersVariables(env: Environment, { folder, root, here }: Place): void {
  const own = miseVariables(folder);
  for (const name of [...new Set([here, root])].flatMap(miseVariables)) {
    if (!own.includes(name) && name !== "_" && name !== "PATH" && !name.startsWith("BC_")) delete env[name];
  }
}

/** In a shared folder, cargo and uv would take one candidate's build for another's. */
function ownBuildFolders(env: Environment, folder: string): void {
  for (const name of [
    "CARGO_TARGET_DIR",
    "CARGO_BUILD_TARGET_DIR",
    "CARGO_BUILD_BUILD_DIR",
    "UV_PROJECT_ENVIRONMENT",
  ]) {
    if (!isInside(folder, resolve(folder, env[name] ?? ""))) delete env[name];
  }
  // This also overrides a folder set in the user's cargo config.
  if (isFile(join(folder, "Cargo.toml"))) env.CARGO_TARGET_DIR ??= join(folder, "target");
}

export const expandHome = (path: string, env: Environment): string => path.replace(/^~(?=\/|$)/, env.HOME ?? homedir());

/** The shared dotenv file, if one is set. */
export function envFileOf({ settings, env }: Context, root: string): string | undefined {
  if (!settings.envFile) return undefined;
  const path = resolve(root, expandHome(settings.envFile, env));
  if (isFile(path)) return path;
  throw new BcError(
    "no-env-file",
    `BC_ENV_FILE names ${path}, which does not exist.`,
    "Create it, or unset BC_ENV_FILE.",
  );
}

async function miseEnvironment(mise: string, folder: string, env: Environment): Promise<Environment> {
  const { ok, stdout, stderr } = await capture([mise, "env", "--json"], folder, env);
  const variables = tryJson(stdout);
  if (ok && isFields(variables)) return variables as Environment;
  throw new BcError("mise-config", `mise could not read the checkout's config:\n${stderr}`, "Mend the config.");
}

/** What a command in this checkout sees: its own mise environment, the shared dotenv file, and the `BC_*` variables. */
export async function environmentOf(context: Context, place: Place): Promise<Environment> {
  const inherited = Object.entries(withoutGitRedirects(context.env)).filter(([name]) => !CALLER_ONLY.test(name));
  const env: Environment = { ...Object.fromEntries(inherited), ...place.variables, PWD: place.folder };
  redirect(env, place);
  if (env.__MISE_DIFF) forgetCallersVariables(env, place);
  const mise = miseConfigs(place.folder).length > 0 ? findProgram("mise", context.env) : undefined;
  if (mise) {
    // The user has asked for this checkout's code to run, and its config is part of that.
    env.MISE_TRUSTED_CONFIG_PATHS = [env.MISE_TRUSTED_CONFIG_PATHS, place.root, place.folder]
      .filter(Boolean)
      .join(delimiter);
    Object.assign(env, await miseEnvironment(mise, place.folder, env));
    if (!findProgram("mise", env)) env.PATH += `${delimiter}${resolve(mise, "..")}`;
  }
  if (place.isScratch) ownBuildFolders(env, place.folder);
  const envFile = envFileOf(context, place.root);
  return {
    ...env,
    ...(envFile && dotenv.parse(decode(readBytes(envFile) ?? Buffer.alloc(0)))),
    ...place.variables,
  };
}
