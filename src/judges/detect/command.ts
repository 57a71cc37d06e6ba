// Enough of the shell to see which programs a script runs. What is not understood is run as it is.

import { basename } from "node:path";
import { quote } from "../../base/text/words.ts";
import { pythonManagers } from "../../workspace/managers/index.ts";
import type { Way } from "../panel/template.ts";

/** One program with its arguments. */
export interface ShellStep {
  /** As written, quotes and all. */
  words: string[];
  /** Its output goes to a pipe or a file, or it may not run at all. */
  isHidden: boolean;
  /** Set if words that are added to the whole command reach it: what must come before them, such as ` --`. */
  joint?: string;
}

/** A way to run one of a project's checks. */
export interface Command {
  run: string;
  /** Where it was found. */
  from: string;
  steps: ShellStep[];
  /** It does nothing but its one step, which can thus be run directly. */
  isPlain: boolean;
  /** What has to run once before it. */
  build?: string;
  /** Set where detection wrote the whole command, with its flags: the report that it writes, and the command without them. */
  report?: Pick<Way, "format" | "file">;
  bare?: string;
  /** For a script that builds and then measures: the second part alone, with the first as its `build`. */
  afterBuild?: Command;
}

export const ROLES = ["tests", "lint", "types"] as const;
export type Role = (typeof ROLES)[number];

/** What one of a project's files offers. Benchmarks are by name. */
export interface Offers extends Partial<Record<Role, Command>> {
  benchmarks?: Record<string, Command>;
  /** Other ways to run its tests. */
  moreTests?: Command[];
  /** What builds the project, for a benchmark that turns out to need it. */
  build?: string;
  /** Programs that may be benchmarks, of no known harness. */
  programs?: { path: string; build: string }[];
  /** The harness that its benchmarks need, if that is not installed. */
  lacks?: string;
}

const TOKEN =
  /\d*>&\d|&&|\|\||[;&|<>\n]|#.*|(?:'[^']*'|"(?:\\.|[^"\\])*"|\$\((?:[^()]|\([^()]*\))*\)|`[^`]*`|\\.|[^\s;&|<>'"`\\])+/g;
const VARIABLE = /^\w+=/;

/** These run the program that is named after their own options. */
const WRAPPERS = new RegExp(
  `^(npx|bunx|pnpm|yarn|c8|nyc|cross-env|env|time|nice|exec|coverage|python[\\d.]*|node|${pythonManagers.map(({ name }) => name).join("|")})$`,
);

export function stepsOf(script: string): ShellStep[] {
  const steps: ShellStep[] = [{ words: [], isHidden: false }];
  for (const token of script.replaceAll("\\\n", " ").match(TOKEN) ?? []) {
    const step = steps.at(-1) as ShellStep;
    if (/^(\||>|&)$/.test(token)) step.isHidden = true;
    if (/^(&&|\|\||[;&|\n])$/.test(token)) steps.push({ words: [], isHidden: token === "||" });
    else if (!token.startsWith("#")) step.words.push(token);
  }
  return steps.filter(({ words }) => words.length > 0);
}

/** A command that detection writes itself. */
export function direct(run: string, from: string): Command {
  const steps = stepsOf(run);
  return { run, from, isPlain: false, steps: steps.map((one) => (one === steps.at(-1) ? { ...one, joint: "" } : one)) };
}

/** A command of the project in `folder`, as it is run from the top. */
export const inFolder = (folder: string, run: string): string =>
  folder === "." ? run : `cd ${quote(folder)} && ${run}`;

/** Each starts in the same folder. */
export const inTurn = (...runs: (string | undefined)[]): string | undefined => {
  const all = runs.filter((run) => run) as string[];
  return all.map((run) => (all.length > 1 && run.startsWith("cd ") ? `(${run})` : run)).join(" && ") || undefined;
};

export const withoutVariables = (words: string[]): string[] =>
  words.slice(
    Math.max(
      0,
      words.findIndex((word) => !VARIABLE.test(word)),
    ),
  );

/** Which of these programs a step runs, through any wrapper, and the arguments that it gives. */
export function callIn({ words }: ShellStep, programs: string[]): { program: string; args: string[] } | undefined {
  const own = withoutVariables(words);
  // A script of the project's own may be called anything.
  const names = own.map((word) => (word.includes("bin/") ? basename(word).replace(/^_|\.[cm]?js$/g, "") : word));
  const known = (name: string): boolean => programs.includes(name);
  const inner = WRAPPERS.test(names[0] ?? "") ? names.findIndex((name, n) => n > 0 && known(name)) : -1;
  const at = inner > 0 ? inner : known(names[0] ?? "") ? 0 : -1;
  return at < 0 ? undefined : { program: names[at] as string, args: own.slice(at + 1) };
}

/** Two ways to tell a program the same thing. With neither, it needs no telling. */
export interface Request {
  flags?: string;
  /** For a program that added words would not reach. */
  variable?: string;
}

/** Some programs refuse a flag that is given twice. */
export const once = (args: string, flag: string): string => (args.includes(` ${flag} `) ? "" : `${flag} `);

/** Sets it for the last program, after any `cd`. */
export const withVariable = (run: string, variable: string): string =>
  run.replace(/^(.*&& )?/, (before) => `${before}${variable} `);

/** The command with this request made of one of its steps, if there is a way to. */
export function asking({ run }: Command, { joint }: ShellStep, { flags, variable }: Request): string | undefined {
  if (flags && joint !== undefined) return `${run}${joint} ${flags}`;
  if (variable) return withVariable(run, variable);
  return flags ? undefined : run;
}

/** Where detection's own builds go. It ignores itself, so that it is nobody's change. */
export const BUILDS = ".bc-build";
export const MAKE_BUILDS = `mkdir -p ${BUILDS} && echo '*' >${BUILDS}/.gitignore`;
