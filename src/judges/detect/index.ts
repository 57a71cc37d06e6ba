// Finds the judges of a project that has no panel: its own tests, lint, type check and benchmarks.
import { basename } from "node:path";
import type { Environment } from "../../base/context.ts";
import { quote, some } from "../../base/text/words.ts";
import type { Git } from "../../git/git.ts";
import type { Detected, Found } from "../panel/template.ts";
import { checkOf, otherGates } from "./checks.ts";
import { type Command, inFolder, ROLES, withVariable } from "./command.ts";
import { behindFeatures } from "./features.ts";
import { go } from "./languages/go.ts";
import { javascript } from "./languages/javascript.ts";
import { likelyBenchmarks } from "./likely.ts";
import { type Module, modulesOf, reaches } from "./modules.ts";
import { type Offered, offeredIn } from "./offered.ts";
import { Source } from "./source.ts";
import { suiteOf, suitesOf } from "./suites.ts";
import { missingTool, notInstalled } from "./tools.ts";

export { withShortRuns } from "./given.ts";

/** They share one budget, and each needs a few rounds of it. */
const MAX_SUITES = 6;
/** The tests of further modules are named as not run. */
const MAX_GATES = 24;

const LANGUAGE_OF = { package: [javascript], crate: [], go: [go], project: undefined };

/** A repository's top, and its modules. What a module offers is found when it is first asked for. */
interface Survey {
  top: Offered;
  modules: (Module & { offered(): Promise<Offered> })[];
}

async function surveyOf(source: Source): Promise<Survey> {
  const [top, modules] = await Promise.all([offeredIn(source), modulesOf(source)]);
  const withOffers = (module: Module) => {
    const workspace = module.kind === "package" ? module.parent : undefined;
    const find = async (): Promise<Offered> => ({
      ...(await offeredIn(module.source, LANGUAGE_OF[module.kind])),
      workspace,
    });
    let found: Promise<Offered> | undefined;
    return { ...module, offered: () => (found ??= find()) };
  };
  return { top, modules: modules.map(withOffers) };
}

function inModule(judge: Found, { variable }: Pick<Module, "variable">): Found {
  const set = <T extends { run: string }>(way: T): T =>
    variable ? { ...way, run: withVariable(way.run, variable) } : way;
  return { ...set(judge), otherwise: judge.otherwise?.map(set) };
}

/** A gate for each module whose tests nothing else runs, or else a note that nothing does. */
async function addModuleTests({ top, modules }: Survey, tests: Command | undefined, detected: Detected): Promise<void> {
  const { judges, leftOut, untested = [] } = detected;
  const commands = new Map([[top.source, tests]]);
  for (const module of modules) {
    const { source, parent, kind, isJudged } = module;
    const outer = commands.get(parent);
    if (outer && (await reaches(outer, module))) continue;
    if (kind === "crate") {
      if ((await source.holding("#\\[([a-z_]+::)?test", "*.rs")).length > 0)
        untested.push({ folder: source.folder, command: inFolder(source.folder, "cargo test") });
      continue;
    }
    const check = await checkOf("tests", await module.offered(), isJudged ? leftOut : []);
    if (!check || (check.command.steps.length === 0 && (judges.length > 0 || !isJudged))) continue;
    const judge = inModule(check.judge, module);
    const name = `tests:${source.folder}${judges.some((one) => one.name === `tests:${source.folder}`) ? "/" : ""}`;
    if (isJudged && judges.length < MAX_GATES) {
      commands.set(source, check.command);
      judges.push({ ...judge, name: judges.length === 0 && modules.length === 1 ? "tests" : name });
    } else {
      const { build, run } = inModule(
        { ...judge, run: inFolder(source.folder, check.command.bare ?? check.command.run) },
        module,
      );
      untested.push({ folder: source.folder, command: build && check.command.build ? `(${build}) && ${run}` : run });
    }
  }
}

interface Suite {
  name: string;
  command: Command;
  offered: Offered;
  variable?: string;
}

/** A recipe at the top is the project's word on what its benchmarks are, and `vitest bench` finds every package's. */
async function suitesIn({ top, modules }: Survey): Promise<Suite[]> {
  const own = (await suitesOf(top)).map(([name, command]) => ({ name, command, offered: top }));
  const isAll = (offered: Offered): boolean =>
    offered.own.some(({ benchmarks = {} }) => Object.keys(benchmarks).length > 0);
  if (isAll(top)) return own;
  const [main, aside]: [Suite[], Suite[]] = [[...own], []];
  for (const module of modules) {
    const { source, parent, kind, isJudged, variable } = module;
    const outer = main.filter(({ offered }) => offered.source === parent);
    const isCovered = outer.some(
      ({ offered, command }) => isAll(offered) || (kind === "package" && command.run.includes("vitest bench")),
    );
    if (kind === "crate" || isCovered || (kind === "project" && !isJudged)) continue;
    const offered = await module.offered();
    for (const [name, command] of await suitesOf(offered))
      (isJudged ? main : aside).push({
        name: name.replace(/^bench/, `bench:${basename(source.folder)}`),
        command,
        offered,
        variable,
      });
  }
  // Benchmarks against rivals are often kept in a module of their own.
  const all = main.length > 0 ? main : aside;
  return all.length === 1 && own.length === 0 ? all.map((suite) => ({ ...suite, name: "bench" })) : all;
}

async function addBenchmarks(survey: Survey, detected: Detected): Promise<void> {
  const { judges, leftOut } = detected;
  const suites = (await suitesIn(survey)).map((suite, n, all) =>
    all.findIndex(({ name }) => name === suite.name) < n ? { ...suite, name: `${suite.name}:${n + 1}` } : suite,
  );
  for (const suite of suites.slice(0, MAX_SUITES)) {
    const { name, command, offered } = suite;
    const tool = await missingTool(offered.source, command);
    if (tool) leftOut.push(notInstalled(`\`${command.run}\``, tool));
    else judges.push(inModule(await suiteOf(offered, name, command), suite));
  }
  const rest = suites.slice(MAX_SUITES).map(({ name }) => name);
  if (rest.length > 0)
    leftOut.push(`Only ${MAX_SUITES} benchmark suites are run, and not ${some(rest)}. --bench runs any one.`);
  if (suites.length > 0) return;
  const projects = survey.modules.filter(({ kind, isJudged }) => kind !== "crate" && isJudged);
  const all = [survey.top, ...(await Promise.all(projects.map(({ offered }) => offered())))];
  const lacking = all.flatMap(({ usual }) => usual).flatMap(({ lacks }) => lacks ?? []);
  leftOut.push(...lacking.map((harness) => notInstalled("The benchmark suite", harness)));
  if (lacking.length > 0) return;
  const likely = (await Promise.all(all.map(likelyBenchmarks))).flat();
  detected.likely = likely[0];
  if (likely.length > 0)
    leftOut.push(
      `A benchmark of no known harness runs only if --bench names it. This project may have one: ${some(likely.map(quote), 3)}`,
    );
}

/** `git` is in the main checkout. With `benchFrom`, the benchmarks are those of that commit; with `from`, all is. */
export async function detect(git: Git, env: Environment, benchFrom?: string, from?: string): Promise<Detected> {
  const survey = await surveyOf(await Source.of(git, env, from));
  const detected: Detected = { judges: [], leftOut: [], untested: [] };
  for (const role of ROLES) {
    const check = await checkOf(role, survey.top, detected.leftOut);
    if (check) detected.judges.push(check.judge);
    if (role !== "tests") continue;
    if (check) detected.judges.push(...(await otherGates(check.command, survey.top)));
    detected.untested?.push(...(await behindFeatures(survey.top.source, check?.command)));
    await addModuleTests(survey, check?.command, detected);
  }
  await addBenchmarks(benchFrom ? await surveyOf(await Source.of(git, env, benchFrom)) : survey, detected);
  return detected;
}
