// What a project's own recipes offer, known by their names.
import { quote } from "../../base/text/words.ts";
import {
  type Command,
  direct,
  type Offers,
  ROLES,
  type Role,
  type ShellStep,
  stepsOf,
  withoutVariables,
} from "./command.ts";
import type { RecipeBook } from "./recipes.ts";

const NAMES: Record<Role, string[]> = {
  tests: ["test", "tests"],
  lint: ["lint"],
  types: ["typecheck", "type-check", "check-types", "check:types", "types", "tsc"],
};

/** The tests without the linters and the builds that `test` often adds. */
const ONLY_TESTS = /^(tests?[:_-]?(unit|only|run|node|js)|unit([:_-]?tests?)?)$/;

const SUITES = ["bench", "benchmark", "benchmarks", "test:bench", "test:benchmark"];
const PART = /^bench(mark)?s?:/;
/** These look after benchmarks, or run them in another way. */
export const CHORE =
  /[:_-](watch|ui|dev|debug|save|update|write|record|baseline|compare|cmp|diff|check|report|docs?|chart|plot|build|compile|setup|install|prepare|clean|download|generate|prof|profile|flame|ci|publish|upload|browser|deno|bun)([:_-]|$)/;

const CALL =
  /^(npm (?:run(?:-script)? |(?=test))|(?:pnpm|yarn) (?:run )?|bun run |make |just |mise run )(?:-s |--silent )?([\w:-]+)(.*)/;

/** With one of these, it is another package's recipe of that name. */
const ELSEWHERE = / (--workspaces?|-ws|-w(?= [\w@])|--prefix|-C)([= ]|$)/;

/** The recipe that a step runs in turn, and what it hands on to it. */
function innerCall(step: ShellStep, books: RecipeBook[]) {
  const [, caller = "", name = "", rest = ""] = CALL.exec(withoutVariables(step.words).join(" ")) ?? [];
  const isScript = /^(npm|pnpm|yarn|bun)/.test(caller);
  const book = books.find(({ runner, joint }) => (isScript ? joint !== undefined : caller.startsWith(runner)));
  if (!name || !book?.recipes.has(name) || ELSEWHERE.test(rest.split(" -- ")[0] ?? "")) return undefined;
  const lacksDashes = caller.startsWith("npm") && !/ --( |$)/.test(rest);
  // Yarn 1 would drop the dashes that npm needs.
  const reaches = isScript && step.joint !== undefined && !(lacksDashes && book.runner.startsWith("yarn"));
  const words = rest.split(" ").filter((word) => word && word !== "--");
  return { book, name, words, joint: reaches ? step.joint + (lacksDashes ? " --" : "") : undefined };
}

/** Every program that a recipe runs, through the recipes that it needs or calls. */
function stepsIn(
  books: RecipeBook[],
  book: RecipeBook,
  name: string,
  joint: string | undefined,
  seen: Set<object>,
): ShellStep[] {
  const recipe = book.recipes.get(name);
  if (!recipe || seen.has(recipe)) return [];
  seen.add(recipe);
  const own = stepsOf(recipe.body).map((step, n, all) => (n === all.length - 1 ? { ...step, joint } : step));
  const needed = recipe.needs.flatMap((need) => stepsIn(books, book, need, undefined, seen));
  const called = own.flatMap((step) => {
    const call = innerCall(step, books);
    if (!call) return step;
    return stepsIn(books, call.book, call.name, call.joint, seen).map((inner, n, all) => ({
      ...inner,
      words: n === all.length - 1 ? [...inner.words, ...call.words] : inner.words,
      isHidden: inner.isHidden || step.isHidden,
    }));
  });
  return [...needed, ...called];
}

function commandOf(books: RecipeBook[], book: RecipeBook, name: string): Command {
  const { body = "", needs = [], hasSettings, skipsIfFresh } = book.recipes.get(name) ?? {};
  const steps = stepsIn(books, book, name, book.joint, new Set()).filter(({ words }) => words[0] !== "echo");
  const text = steps[0]?.words.join(" ") ?? "";
  const isOwn = stepsOf(body).some(({ words }) => words.join(" ") === text);
  const isPlain = steps.length === 1 && isOwn && needs.length === 0 && !hasSettings && !/\$[\w({]|\{\{/.test(text);
  // Mise puts a prefix on every line of a task that has others before it.
  const output = book.runner === "mise run" && needs.length > 0 ? " --output interleave" : "";
  const runner = `${book.runner}${skipsIfFresh ? " --force" : ""}${output}`;
  return { run: `${runner} ${quote(name)}`, from: book.from, steps, isPlain, afterBuild: afterBuild(book, name) };
}

/** A package's script would build again in every round, which takes longer than most benchmarks. */
function afterBuild({ from, runner, joint, recipes }: RecipeBook, name: string): Command | undefined {
  const { body = "", needs = [] } = recipes.get(name) ?? {};
  const [, own, last = ""] = /^(?:(.*?) && )?(node [^&|;<>$]*)$/.exec(body) ?? [];
  const before = [
    ...needs.map((hook) => (hook === `pre${name}` ? recipes.get(hook)?.body : "")),
    ...(own ? [own] : []),
  ];
  const builds = before.map(
    (one = "") => /^(?:npm run|(?:pnpm|yarn)(?: run)?) ((?:build|compile)[\w:-]*)$/.exec(one)?.[1],
  );
  if (joint === undefined || !last || builds.length === 0 || builds.includes(undefined)) return undefined;
  return { ...direct(last, from), build: builds.map((one) => `${runner} ${one}`).join(" && ") };
}

/** A command that the user gave, seen through the recipes that it calls. */
export function commandFrom(run: string, books: RecipeBook[]): Command {
  const book: RecipeBook = { from: "", runner: "", joint: "", recipes: new Map([["", { body: run, needs: [] }]]) };
  // After a comment or a closing word, an added flag would not reach the program.
  const steps = stepsIn(
    books,
    book,
    "",
    /[#\n(){};]/.test(run.replace(/'[^']*'|"[^"]*"/g, "")) ? undefined : "",
    new Set(),
  );
  const [only, ...others] = stepsOf(run);
  const call = only && others.length === 0 ? innerCall(only, books) : undefined;
  const isRecipe = call && call.words.length === 0 && !/^\w+=/.test(run);
  if (!isRecipe) return { run, from: "", steps, isPlain: false };
  const command = commandOf(books, call.book, call.name);
  return call.book.recipes.get(call.name)?.skipsIfFresh ? command : { ...command, run };
}

/** The whole suite, and each `bench:*` that runs something else. */
function benchmarksIn(books: RecipeBook[], book: RecipeBook): Record<string, Command> {
  const whole = SUITES.find((name) => book.recipes.has(name));
  const { body = "", needs = [] } = book.recipes.get(whole ?? "") ?? {};
  // One that only runs others gives way to them, so that each is measured as long as it needs.
  const isList =
    body.trim() === "" && needs.length > 1 && needs.every((name) => /^bench/.test(name) && !CHORE.test(name));
  const suite = isList ? undefined : whole;
  const parts = isList ? needs : [...book.recipes.keys()].filter((name) => PART.test(name) && !CHORE.test(name));
  const known: string[] = [];
  const found: Record<string, Command> = {};
  for (const name of [...(suite ? [suite] : []), ...parts]) {
    const command = commandOf(books, book, name);
    const lines = command.steps.map(({ words }) => `${withoutVariables(words).join(" ")} `);
    // As in `vitest bench parse` after `vitest bench`.
    const isCovered = known.some((line) => /^(run-[sp]|npm-run-all) /.test(line) || lines.at(-1)?.startsWith(line));
    if (!isCovered) found[name === suite ? "bench" : name] = command;
    known.push(...lines);
  }
  return found;
}

export function offersOf(book: RecipeBook, books: RecipeBook[]): Offers {
  const offers: Offers = { benchmarks: benchmarksIn(books, book) };
  for (const role of ROLES) {
    const name = NAMES[role].find((one) => book.recipes.has(one));
    if (name) offers[role] = commandOf(books, book, name);
  }
  const more = [...book.recipes.keys()].filter((name) => ONLY_TESTS.test(name)).slice(0, 1);
  return {
    ...offers,
    moreTests: more.map((name) => commandOf(books, book, name)),
    build: book.recipes.has("build")
      ? `${book.runner} build`
      : book.runner === "make" && book.from
        ? "make"
        : undefined,
  };
}
