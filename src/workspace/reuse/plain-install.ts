import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Environment } from "../../base/context.ts";
import { fieldsOf, tryJson } from "../../base/disk/decode.ts";
import { exists, listFolder, readBytes, signatureOf } from "../../base/disk/files.ts";
import { digest } from "../../base/ids.ts";
import type { Install } from "../install.ts";
import { nodeManagers } from "../managers/index.ts";
import { packageJsonIn, textIn } from "../manifests.ts";
import { resolved } from "../place.ts";
import { findProgram } from "../programs.ts";

// An install is plain when npm or pnpm did nothing but unpack packages from a registry, and link workspace
// packages. No code ran, so it is the same whatever else the checkout holds. Nothing else is ever reused.

const REUSED = nodeManagers.filter(({ reuse }) => reuse);
const isInput = (name: string): boolean =>
  /\.(patch|diff)$/.test(name) ||
  REUSED.some(({ lockfiles, manifests }) => name === lockfiles[0] || manifests.test(name));
const UNFORESEEN = /(^|\/)(node_modules\/|(binding\.gyp|\.?pnpmfile\.[cm]?js|npm-shrinkwrap\.json)$)/;
const NOT_FROM_REGISTRY = /\bfile:|\bgit(\+\w+)?:\/\/|type: git|codeload\.|injected|"\.\.\//i;
const COPIES_OR_RUNS =
  /inject|install-?links|pnpmfile|config-?dependencies|(modules|virtual-?store)-?dir|global-?virtual/i;
const RUN_BY_INSTALL = /^(pre|post)?(install|prepare|dependencies)$|^prepublish$|^pnpm:/;

export const packagesAmong = (files: string[]): string[] =>
  files.filter((file) => basename(file) === "package.json").map(dirname);

/** The `node_modules` folders that these packages have. */
export const moduleFolders = (checkout: string, packages: string[]): string[] =>
  packages.map((folder) => join(folder, "node_modules")).filter((path) => exists(join(checkout, path)));

function takesPart(checkout: string, folder: string): boolean {
  const { scripts, bin, directories } = packageJsonIn(join(checkout, folder));
  // Setups run with husky switched off, except in a fork that uses it.
  const runs = ([name, script]: [string, string]): boolean =>
    RUN_BY_INSTALL.test(name) && !/^husky( install)?$/.test(script);
  // A workspace package's programs are linked, and made executable, according to its files.
  return Object.entries(scripts).some(runs) || (folder !== "." && Boolean(bin ?? directories.bin));
}

/** A manifest's scripts take no part in a plain install, and a change often adds one. */
function decidingPartOf(checkout: string, file: string): string | Buffer {
  if (basename(file) !== "package.json") return readBytes(join(checkout, file)) ?? "";
  return JSON.stringify({ ...fieldsOf(tryJson(textIn(checkout, file))), scripts: undefined });
}

/** Names all that decides a plain install; undefined if this one might not be plain. With no lockfile, the `occasion` does too. */
export function plainInstallKey(
  checkout: string,
  files: string[],
  { command, manager = "" }: Install,
  env: Environment,
  occasion?: string,
) {
  const lockfile = REUSED.find(({ name }) => name === manager)?.lockfiles[0];
  const versions = lockfile && (files.includes(lockfile) ? lockfile : occasion);
  if (!lockfile || !versions || env.HUSKY !== "0") return undefined;
  if (files.some((file) => UNFORESEEN.test(file)) || NOT_FROM_REGISTRY.test(textIn(checkout, lockfile)))
    return undefined;
  if (packagesAmong(files).some((folder) => takesPart(checkout, folder))) return undefined;
  const variables = Object.entries(env).filter(([name]) => /^(p?npm_config_|NODE_ENV$)/i.test(name));
  const userConfig = env.npm_config_userconfig ?? env.NPM_CONFIG_USERCONFIG ?? join(env.HOME ?? "", ".npmrc");
  const settings = [
    JSON.stringify([variables.sort(), packageJsonIn(checkout).pnpm]),
    ...[".npmrc", "pnpm-workspace.yaml"].map((name) => textIn(checkout, name)),
    textIn(userConfig, ""),
  ];
  if (settings.some((text) => COPIES_OR_RUNS.test(text))) return undefined;
  const programs = ["node", manager].map((name) => signatureOf(resolved(findProgram(name, env) ?? "")));
  const inputs = files.filter((file) => isInput(basename(file)) || /^\.(nvmrc|node-version|tool-versions)$/.test(file));
  const contents = inputs.map((file) => `${file} ${digest(decidingPartOf(checkout, file))}`);
  return digest(JSON.stringify([command, versions, programs, settings, contents]));
}

/** The packages in a `node_modules` folder, and in those within it. Links are not followed. */
function* installedIn(folder: string): Generator<string> {
  for (const entry of exists(folder) ? readdirSync(folder, { withFileTypes: true }) : []) {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) continue;
    if (entry.name === ".pnpm")
      for (const name of listFolder(path)) yield* installedIn(join(path, name, "node_modules"));
    else if (entry.name.startsWith("@")) yield* installedIn(path);
    else yield* [path, ...installedIn(join(path, "node_modules"))];
  }
}

/** npm's own record of what it installed, which a project with no lockfile has too. */
export const NPM_RECORD = "node_modules/.package-lock.json";

export const isFromRegistry = (checkout: string): boolean => !NOT_FROM_REGISTRY.test(textIn(checkout, NPM_RECORD));

/** Whether no installed package has a script or a build to run. */
export function hasNoScripts(checkout: string, folders: string[]): boolean {
  const record = textIn(checkout, "node_modules/.modules.yaml");
  const skipped = /ignoredBuilds"?:(\s*\[[^\]]*\]|(\n +- .*)*)/.exec(record)?.[1]?.split(/[\s"',[\]]+/) ?? [];
  return folders
    .flatMap((folder) => [...installedIn(join(checkout, folder))])
    .every((folder) => {
      const { name, version, scripts } = packageJsonIn(folder);
      const hasScript = Object.keys(scripts).some((script) => /^(pre|post)?install$/.test(script));
      const isSkipped = skipped.includes(name) || skipped.includes(`${name}@${version}`);
      return isSkipped || !(hasScript || exists(join(folder, "binding.gyp")));
    });
}
