import { mkdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Environment } from "../base/context.ts";
import { fieldsOf } from "../base/decode.ts";
import { discard, exists, listFolder, move, readBytes, signatureOf, statOf } from "../base/files.ts";
import { digest } from "../base/ids.ts";
import { withLock } from "../base/lock.cjs";
import { capture } from "../base/shell.ts";
import { quote } from "../base/words.ts";
import type { Git } from "../git/git.ts";
import { listTracked } from "../git/status.ts";
import { type Install, NODE_LOCKFILES } from "./installs.ts";
import { packageJsonIn, textIn } from "./manifests.ts";
import { findProgram } from "./programs.ts";

const KEPT_INSTALLS = 4;
const INPUTS = new Set([
  ...NODE_LOCKFILES,
  "package.json",
  ".npmrc",
  ".yarnrc",
  "pnpm-workspace.yaml",
  ".pnpmfile.cjs",
  "bunfig.toml",
]);
const OWN_SCRIPTS = ["preinstall", "install", "postinstall", "prepare"];

/** Copied rather than linked, so that a judge that writes into `node_modules` reaches no other candidate. */
async function copyModules(from: string, to: string, packages: string[], env: Environment): Promise<void> {
  const cp = process.platform === "darwin" ? ["cp", "-cRPp"] : ["cp", "-a", "--reflink=auto"];
  for (const folder of packages.filter((name) => exists(join(from, name, "node_modules")))) {
    mkdirSync(join(to, folder), { recursive: true });
    discard(join(to, folder, "node_modules"));
    const { ok, stderr } = await capture([...cp, join(from, folder, "node_modules"), join(to, folder)], to, env);
    if (!ok) throw new Error(stderr);
  }
}

function evict(cache: string): void {
  const age = (name: string): number => statOf(join(cache, name))?.mtimeMs ?? 0;
  const installs = listFolder(cache).filter((name) => /^[0-9a-f]+$/.test(name));
  for (const name of installs.sort((a, b) => age(b) - age(a)).slice(KEPT_INSTALLS)) {
    // A recent one may be in use.
    if (Date.now() - age(name) > 3_600_000) discard(join(cache, name));
  }
}

/** The project's own install scripts may build from its source, so what they write must stay out of the cache. */
async function withoutOwnScripts(checkout: string, packages: string[], install: () => Promise<void>): Promise<void> {
  const originals = packages.flatMap((folder) => {
    const manifest = packageJsonIn(join(checkout, folder));
    const scripts = Object.entries(fieldsOf(manifest.scripts));
    if (!scripts.some(([name]) => OWN_SCRIPTS.includes(name))) return [];
    const path = join(checkout, folder, "package.json");
    const original = readFileSync(path);
    writeFileSync(
      path,
      JSON.stringify({
        ...manifest,
        scripts: Object.fromEntries(scripts.filter(([name]) => !OWN_SCRIPTS.includes(name))),
      }),
    );
    return [{ path, original }];
  });
  await install();
  for (const { path, original } of originals) writeFileSync(path, original);
}

interface Job {
  git: Git;
  cache: string;
  env: Environment;
  /** Runs a setup command in the checkout, and throws if it fails. */
  run(command: string): Promise<void>;
  /** Throws to stop waiting for another checkout's install. */
  waiting(): void;
}

/** Installs once for each lockfile, and gives later checkouts a copy. */
export async function installThroughCache({ command, manager }: Install, { git, cache, env, run, waiting }: Job) {
  const checkout = git.cwd;
  const tracked = await listTracked(git);
  const packages = tracked.filter((path) => basename(path) === "package.json").map(dirname);
  const inputs = tracked.filter((path) => INPUTS.has(basename(path)) || /\.(patch|tgz)$/.test(path));
  // These managers copy a `file:` dependency in, so the lockfile does not say what is installed.
  const copiesSource =
    manager !== "npm" && packages.some((folder) => textIn(join(checkout, folder), "package.json").includes('"file:'));
  if (copiesSource || tracked.some((path) => path.startsWith("node_modules/"))) return run(command);

  const node = signatureOf(findProgram("node", env) ?? "");
  const contents = inputs.map((path) => `${path} ${digest(readBytes(join(checkout, path)) ?? "")}`);
  const entry = join(cache, digest(JSON.stringify([command, node, env.NODE_ENV, contents])));
  const install = async (): Promise<boolean> => {
    if (exists(entry)) return false;
    await withoutOwnScripts(checkout, packages, () => run(command));
    discard(`${entry}.new`);
    mkdirSync(`${entry}.new`);
    await copyModules(checkout, `${entry}.new`, packages, env);
    move(`${entry}.new`, entry);
    evict(cache);
    return true;
  };
  if (!(await withLock(`${entry}.lock`, install, waiting))) {
    utimesSync(entry, new Date(), new Date());
    await copyModules(entry, checkout, packages, env);
  }
  const members = packages.filter((folder) => folder !== "." && isMember(checkout, folder));
  for (const folder of [...members, "."]) {
    const scripts = fieldsOf(packageJsonIn(join(checkout, folder)).scripts);
    for (const name of OWN_SCRIPTS.filter((script) => script in scripts))
      await run(`${folder === "." ? "" : `cd ${quote(folder)} && `}${manager} run ${name}`);
  }
}

/** Fixtures have manifests too; a workspace's members are those that its lockfile or `node_modules` knows. */
function isMember(checkout: string, folder: string): boolean {
  const { name } = packageJsonIn(join(checkout, folder));
  const linked = statOf(join(checkout, "node_modules", String(name)))?.isSymbolicLink();
  return linked === true || textIn(checkout, "pnpm-lock.yaml").includes(`\n  ${folder}:`);
}
