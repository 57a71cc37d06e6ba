// The named commands of a project: mise tasks, just recipes, make targets and package scripts.

import { join } from "node:path";
import { fieldsOf } from "../../base/disk/decode.ts";
import { packageJson } from "../../workspace/manifests.ts";
import { miseConfig, miseConfigs, miseTasks } from "../../workspace/mise.ts";
import { findProgram } from "../../workspace/programs.ts";
import type { Source } from "./source.ts";

export interface Recipe {
  body: string;
  /** The recipes that run with it. */
  needs: string[];
  /** It runs in a folder or with variables of its own. */
  hasSettings?: boolean;
  /** Its runner does not run it again until its sources change. */
  skipsIfFresh?: boolean;
}

export interface RecipeBook {
  from: string;
  /** What comes before a recipe's name. */
  runner: string;
  /** What comes between that name and words for its last program, if they reach it. */
  joint?: string;
  recipes: Map<string, Recipe>;
}

async function mise(source: Source): Promise<RecipeBook> {
  const { root, env } = source;
  const configs = await Promise.all(miseConfigs(root).map((path) => source.manifest(path, miseConfig)));
  const recipeOf = (name: string): Recipe => {
    const written = configs.map(({ tasks }) => tasks[name]).find(Boolean);
    const { run = written, depends, description: _, ...rest } = fieldsOf(written);
    const lines = [run].flat().filter((line) => typeof line === "string");
    return {
      body: lines.join("\n"),
      needs: [depends ?? []].flat().map(String),
      hasSettings: Object.keys(rest).length > 0,
      skipsIfFresh: "sources" in rest,
    };
  };
  const names = findProgram("mise", env) ? miseTasks(root, env) : [];
  return { from: "mise tasks", runner: "mise run", recipes: new Map(names.map((name) => [name, recipeOf(name)])) };
}

/** A line with names and what they need, then indented lines. */
const RULE = /^@?(\w[^:=\n#]*?)[ \t]*::?(?![:=])([^\n;#]*)(?:;(.*))?.*((?:\n+(?:[ \t#].*|(?:if|else|endif).*))*)/gm;
const JUST_PARAMETERS = /^(@?[\w-]+) +[^:\n]*(?=:(?!=))/gm;
const ASSIGNMENT = /^(?:export +)?(\w+) *[:?]*= *(.*)/gm;

/** Fills in the variables that a file sets itself. */
function expanded(text: string, variables: Map<string, string>, depth = 0): string {
  return text.replace(/\$\$|\$[({](\w+)[)}]|\{\{ *(\w+) *\}\}/g, (whole, inMake?: string, inJust?: string) => {
    const value = variables.get(inMake ?? inJust ?? "");
    return value === undefined || depth > 5 ? whole : expanded(value, variables, depth + 1);
  });
}

async function rules(source: Source, runner: "just" | "make", ...files: string[]): Promise<RecipeBook> {
  const from = source.firstOf(...files) ?? "";
  const text = from ? (await source.text(from)).replaceAll("\\\n", " ") : "";
  const unquoted = (value: string): string => (runner === "just" ? value.replace(/^(["'])(.*)\1$/, "$2") : value);
  const assigned = [...text.matchAll(ASSIGNMENT)].map(([, name = "", value = ""]) => [name, unquoted(value)] as const);
  const variables = new Map([["MAKE", "make"], ...assigned]);
  const hasSettings = /^(export|set|-?include|import) /m.test(text);
  const recipes = new Map<string, Recipe>();
  const headed = runner === "just" ? text.replace(JUST_PARAMETERS, "$1") : text;
  for (const [, names = "", needs = "", first = "", rest = ""] of headed.matchAll(RULE))
    for (const name of names.split(/\s+/)) {
      const earlier = recipes.get(name);
      const body = expanded(`${first}${rest}`.replace(/^\s*[@+-]+/gm, ""), variables).replaceAll("$$", "$");
      recipes.set(name, {
        body: `${earlier?.body ?? ""}\n${body}`.trim(),
        needs: [...(earlier?.needs ?? []), ...(needs.match(/\S+/g) ?? [])],
        hasSettings,
      });
    }
  return { from, runner, recipes };
}

export const makeTargets = (source: Source): Promise<RecipeBook> =>
  rules(source, "make", "GNUmakefile", "makefile", "Makefile");

export async function packageScripts(source: Source, folder = "."): Promise<RecipeBook> {
  const from = join(folder, "package.json");
  // `npm init` writes a test script that only fails.
  const scripts = Object.entries((await source.manifest(from, packageJson)).scripts).filter(
    ([, body]) => !body.includes("no test specified"),
  );
  const manager = scripts.length > 0 ? (await source.packageManager).name : "npm";
  const hooksOf = (name: string): string[] =>
    scripts.map(([other]) => other).filter((other) => other === `pre${name}` || other === `post${name}`);
  const recipes = new Map(scripts.map(([name, body]) => [name, { body, needs: hooksOf(name) }]));
  return { from, runner: `${manager} run`, joint: manager === "npm" ? " --" : "", recipes };
}

/** In the order in which they count. */
export const recipeBooks = (source: Source): Promise<RecipeBook[]> =>
  Promise.all([
    mise(source),
    rules(source, "just", "justfile", "Justfile", ".justfile"),
    makeTargets(source),
    packageScripts(source),
  ]);
