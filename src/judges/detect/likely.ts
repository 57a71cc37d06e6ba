// What looks like a benchmark and uses no known harness. Only `--bench` may time that as a whole, so it is suggested.
import { basename, dirname, extname, normalize } from "node:path";
import { quote } from "../../base/text/words.ts";
import { packageJson } from "../../workspace/manifests.ts";
import { inFolder } from "./command.ts";
import type { Offered } from "./offered.ts";
import { makeTargets, type RecipeBook } from "./recipes.ts";
import { CHORE } from "./scripts.ts";

const NAMED = /bench|(^|[\W_])(perf(ormance|test)?|speed)($|[\W_])/i;
/** In a folder of benchmarks, beside the tests and scripts, or at the top. */
const PLACED = /^((tests?|scripts|tools|utils|examples|misc|extras?|dev)\/)?((bench\w*|perf|performance)\/)?[^/]+$/;
const HELPER = /^(_|util|helper|common|conftest|setup|data|fixture|plot|compare)|\.(config|d|min)\./;
const MAIN = /(^|\/)(bench(marks?)?|perf(ormance)?|index|main|run)\.\w+$/;

const RUNNERS: Record<string, string> = { js: "node", mjs: "node", cjs: "node", sh: "sh", rb: "ruby" };

/** Whether a target of this name makes a program, and does not run it. */
function makesProgram({ runner, recipes }: RecipeBook, name: string): boolean {
  const { body = "" } = recipes.get(name) ?? {};
  return runner === "make" && /\s-o ?(\S+)[^\n;&]*$/.exec(body)?.[1]?.replace("$@", name) === name;
}

/** What builds a program that is suggested here. */
export function buildOfProgram({ books, usual }: Offered, written: string): string | undefined {
  const path = normalize(written);
  if (books.some((book) => makesProgram(book, path))) return `make ${quote(path)}`;
  return usual.flatMap(({ programs = [] }) => programs).find((one) => one.path === path)?.build;
}

const recipesIn = (book: RecipeBook): string[] =>
  [...book.recipes.keys()]
    .filter((name) => NAMED.test(name) && !CHORE.test(name) && !/^(pre|post|build|clean)|[.$%]/.test(name))
    .map((name) => (makesProgram(book, name) ? `./${name}` : `${book.runner} ${quote(name)}`));

async function scriptsIn({ source }: Offered): Promise<string[]> {
  const { devDependencies } = await source.manifest("package.json", packageJson);
  const runners: Record<string, string | false> = {
    ...RUNNERS,
    ts: "tsx" in devDependencies && "node --import tsx",
    py: `PYTHONPATH=${source.files.some((file) => /^src\/.*\.py$/.test(file)) ? "src" : "."} python3`,
  };
  return source.files
    .filter((file) => NAMED.test(file) && PLACED.test(file) && !HELPER.test(basename(file)))
    .sort((a, b) => Number(MAIN.test(b)) - Number(MAIN.test(a)))
    .flatMap((file) => {
      const runner = runners[extname(file).slice(1)];
      return runner ? `${runner} ${quote(file)}` : [];
    });
}

/** A folder of benchmarks may have a makefile of its own. */
async function inFolders({ source }: Offered): Promise<string[]> {
  const folders = source.files
    .filter((file) => /\/makefile$/i.test(file) && file.split("/").length <= 3)
    .map(dirname)
    .filter((folder) => NAMED.test(basename(folder)));
  const books = await Promise.all(folders.map((folder) => makeTargets(source.within(folder))));
  return books.flatMap((book, n) =>
    recipesIn(book).map((run) => inFolder(folders[n] as string, run.replace(/^\.\/(.*)/, "make -s $1 && $&"))),
  );
}

/** Commands, from the repository's top. The project's own recipes come first. */
export async function likelyBenchmarks(offered: Offered): Promise<string[]> {
  const { source, books, usual } = offered;
  const all = [
    ...books.flatMap(recipesIn),
    ...usual.flatMap(({ programs = [] }) => programs.map(({ path }) => path)),
    ...(await inFolders(offered)),
    ...(await scriptsIn(offered)),
  ];
  return all.map((run) => inFolder(source.folder, run));
}
