import { basename, dirname, join, normalize } from "node:path";
import picomatch from "picomatch";
import { parseDocument } from "yaml";
import { type Fields, fieldsOf, listOf } from "../../../base/disk/decode.ts";
import { quote } from "../../../base/text/words.ts";
import { nodeManagers } from "../../../workspace/managers/index.ts";
import { type PackageJson, packageJson } from "../../../workspace/manifests.ts";
import { type Command, direct, inFolder, type Offers } from "../command.ts";
import { packageScripts } from "../recipes.ts";
import { offersOf } from "../scripts.ts";
import type { Source } from "../source.ts";

const VITEST_FILE = /\.bench(mark)?\.[cm]?[jt]sx?$/;
export const SCRIPTS = ["*.js", "*.mjs", "*.cjs", "*.ts", "*.mts"];
export const importing = (names: string): string => `(require\\(|import\\(|from )['"](${names})['"]`;
const HARNESSES = "tinybench|mitata|benchmark";
const BENCH_FOLDER = /^(bench|benchmarks?|perf)$/;
const HELPER = /(^|\/)(_|util|helper|common|lib\/)/;
/** Where a package's entry points are said to be. */
const ENTRY_FOLDER = /"(?:\.\/)?([\w-]+)\/[^"]*\.[cm]?js"/g;

const manifestOf = (source: Source, folder = "."): Promise<PackageJson> =>
  source.manifest(join(folder, "package.json"), packageJson);

const dependenciesOf = ({ dependencies, devDependencies }: PackageJson): Fields => ({
  ...dependencies,
  ...devDependencies,
});

const packagesIn = (source: Source): string[] =>
  source
    .named("package.json")
    .map(dirname)
    .filter((folder) => folder !== ".");

const isWorkspace = async (source: Source): Promise<boolean> =>
  (await manifestOf(source)).workspaces !== undefined ||
  nodeManagers.some(({ workspaceFile }) => workspaceFile && source.firstOf(workspaceFile));

/** The `bench` scripts of packages that hold only benchmarks. Those of a workspace are found as its modules' are. */
async function inPackages(source: Source): Promise<[string, Command][]> {
  const folders = (await isWorkspace(source)) ? [] : packagesIn(source).filter((folder) => BENCH_FOLDER.test(folder));
  const books = await Promise.all(folders.map((folder) => packageScripts(source, folder)));
  return books.flatMap((book): [string, Command][] => {
    const [folder, bench] = [dirname(book.from), offersOf(book, [book]).benchmarks?.bench];
    return bench ? [[basename(folder), { ...bench, run: inFolder(folder, bench.run), isPlain: false }]] : [];
  });
}

/** The folders of a workspace's packages. */
export async function membersOf(source: Source): Promise<string[]> {
  if (!(await isWorkspace(source))) return [];
  const yaml = parseDocument(await source.text("pnpm-workspace.yaml"));
  const lists = [(await manifestOf(source)).workspaces, yaml.errors.length === 0 && yaml.toJS()];
  const globs = lists.flatMap((one) => listOf(Array.isArray(one) ? one : fieldsOf(one).packages)).map(String);
  const plain = (some: string[]): string[] => some.map((glob) => glob.replace(/^!?(\.\/)?|\/$/g, "")).filter(Boolean);
  const ignore = plain(globs.filter((glob) => glob.startsWith("!")));
  const matches = picomatch(plain(globs.filter((glob) => !glob.startsWith("!"))), { ignore });
  return packagesIn(source).filter((folder) => matches(folder));
}

/** Files that use a harness, which are programs to run. */
async function programs(source: Source, needs: Fields): Promise<[string, Command][]> {
  const files = await source.holding(importing(HARNESSES), ...SCRIPTS);
  const node = (await source.packageManager).runtime ?? "node";
  const withTsx = "tsx" in needs ? `${node} --import tsx` : "";
  const runner = (file: string): string => (file.endsWith("ts") && node !== "bun" ? withTsx : node);
  const members = await membersOf(source);
  const isOwn = (file: string): boolean => !members.some((folder) => file.startsWith(`${folder}/`));
  const runnable = files.filter(
    (file) => /bench|perf/i.test(file) && runner(file) && !HELPER.test(file) && isOwn(file),
  );
  return runnable.map((file) => [basename(file).replace(/\..*/, ""), direct(`${runner(file)} ${quote(file)}`, file)]);
}

export async function javascript(source: Source): Promise<Offers> {
  if (!source.firstOf("package.json")) return {};
  const needs = dependenciesOf(await manifestOf(source));
  const vitestFile = "vitest" in needs && source.files.find((file) => VITEST_FILE.test(file));
  const usesVitest = vitestFile && !new RegExp(importing(HARNESSES)).test(await source.text(vitestFile));
  if (usesVitest) {
    const [manager] = (await packageScripts(source)).runner.split(" ");
    const exec = nodeManagers.find(({ name }) => name === manager)?.exec;
    return { benchmarks: { bench: direct(`${exec} vitest bench`, vitestFile) } };
  }
  const scripts = await inPackages(source);
  const found = scripts.length > 0 ? scripts : await programs(source, needs);
  return {
    benchmarks: Object.fromEntries(found.map(([name, one]) => [found.length > 1 ? `bench:${name}` : "bench", one])),
  };
}

/** Benchmarks against rivals often have a package of their own, which the project's setup does not install. */
export async function installBefore(source: Source, { run, steps }: Command): Promise<string> {
  const words = [run, ...steps.flatMap((step) => step.words)].join(" ");
  const folder = packagesIn(source).find(
    (one) => BENCH_FOLDER.test(one) && new RegExp(`(cd |[ /])${one}/|cd ${one}\\b`).test(words),
  );
  if (!folder || /\b(install|ci|i)\b/.test(words) || (await isWorkspace(source))) return "";
  if (Object.keys(dependenciesOf(await manifestOf(source, folder))).length === 0) return "";
  return `(cd ${folder}; test -d node_modules || npm install --no-package-lock --no-audit --no-fund)`;
}

/** The ignored folders that a package's entry points are in. */
async function builtFolders(source: Source, folder: string): Promise<string[]> {
  const { main, module, exports, bin } = await manifestOf(source, folder);
  const entries = [...JSON.stringify([main, module, exports, bin]).matchAll(ENTRY_FOLDER)].map(([, one = ""]) => one);
  return [...new Set(entries)].filter((one) => !source.files.some((file) => file.startsWith(join(folder, one, "/"))));
}

const literal = (text: string): string => text.replace(/[.+]/g, "\\$&");

/** Whether a file loads its package's built code: by a path into it, by the package's folder, or by a package's name. */
function loadsBuilt(file: string, text: string, home: string, built: string[], names: string[]): boolean {
  const specifiers = [...text.matchAll(new RegExp(importing(`[^'"]+`), "g"))].map(([, , one = ""]) => one);
  return specifiers.some((specifier) => {
    if (!specifier.startsWith(".")) return names.some((name) => `${specifier}/`.startsWith(`${name}/`));
    const path = join(dirname(file), specifier).replace(/\/$/, "");
    return built.length > 0 && (path === home || built.some((one) => `${path}/`.startsWith(join(home, one, "/"))));
  });
}

/** A workspace's build. With no such script at its top, that of each package. */
export async function workspaceBuild(source: Source): Promise<string | undefined> {
  const { runner, recipes } = await packageScripts(source);
  if (recipes.has("build")) return `${runner} build`;
  const { everywhere } = await source.packageManager;
  const books = await Promise.all((await membersOf(source)).map((folder) => packageScripts(source, folder)));
  return everywhere && books.some((book) => book.recipes.has("build")) ? `${everywhere} build` : undefined;
}

/**
 * What must run before a command whose files load built code: a new checkout has none, and the user's own is only
 * there because they built it earlier. `source` is the workspace, and `folder` the command's package in it.
 */
export async function buildBefore(source: Source, { steps }: Command, isOwnFile: RegExp, folder = ".") {
  const home = (await packageScripts(source)).recipes.has("build") ? "." : folder;
  const { runner, recipes } = await packageScripts(source, home);
  const build = recipes.get("build")?.body;
  const isBuilt =
    steps.some(({ words }) => build?.includes(words.join(" "))) ||
    ["prepare", "postinstall"].some((hook) => /\bbuild\b/.test(recipes.get(hook)?.body ?? ""));
  if (!build || isBuilt) return undefined;
  const names: string[] = [];
  for (const one of [".", ...(await membersOf(source))])
    if ((await builtFolders(source, one)).length > 0) names.push((await manifestOf(source, one)).name);
  if (names.length === 0) return undefined;
  const built = await builtFolders(source, folder);
  const paths = ["[./]+", ...built.map((one) => `[./]+/${one}`), ...names.filter(Boolean).map(literal)];
  const files = await source.holding(
    importing(`(${paths.join("|")})(/[^'"]*)?`),
    ...SCRIPTS.map((glob) => join(folder, glob)),
  );
  const own = files.filter((file) => isOwnFile.test(file) && !/(^|\/)(src|scripts)\//.test(file));
  let isNeeded = steps.some(({ words }) => words.some((word) => built.includes(normalize(word).split("/")[0] ?? "")));
  for (const file of own) isNeeded ||= loadsBuilt(file, await source.text(file), folder, built, names);
  // Mocha may be told to run the compiled tests.
  for (const one of built)
    isNeeded ||= (await source.holding(`["'/]${literal(one)}/`, join(folder, ".mocharc*"))).length > 0;
  if (!isNeeded) return undefined;
  const needs = Object.keys(dependenciesOf(await manifestOf(source, folder)));
  const withOthers = needs.some((name) => names.includes(name)) && (await workspaceBuild(source));
  return withOthers || inFolder(home, `${runner} build`);
}
