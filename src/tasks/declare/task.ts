import type { Context } from "../../base/context.ts";
import type { Project, Records } from "../../engine/project.ts";
import type { Hub } from "../../operations/install/index.ts";
import type { Style } from "../../views/style.ts";

/** An argument or a flag. */
export interface Field<T = unknown> {
  help: string;
  /** A flag with no placeholder takes no value. */
  placeholder?: string;
  many?: boolean;
  required?: boolean;
  /** Everything from here on belongs to it, flags included. */
  rest?: boolean;
  choices?: readonly string[];
  /** What the shell offers for it. */
  complete?: Completion;
  /** Gets every value given, the field's name for messages, and each value's place on the command line. */
  read(values: string[], name: string, places: number[]): T | Promise<T>;
}

export type Completion = "forks" | "archived" | "audits" | "candidates" | "comparisons";

export type FieldSet = Record<string, Field>;

export type Input = Record<string, unknown>;

type Values<F> = { [Name in keyof F]: F[Name] extends Field<infer T> ? T : never };

/** What a task may ask of its surroundings. */
export interface Session {
  context: Context;
  hub: Hub;
  json: boolean;
  throughMise: boolean;
  /** With `openForksOnly`, its history may hold only the open forks. */
  project(options?: { openForksOnly: boolean }): Promise<Project>;
  /** Works outside git too. */
  records(): Promise<Records>;
  /** Undefined without a terminal. */
  ask(question: string): Promise<string | undefined>;
  /** A fork's name, chosen from a list at a terminal. Anywhere else it throws `otherwise`, or that the name is missing. */
  pickFork(otherwise?: unknown): Promise<string>;
  /** Prints a part of the answer as it comes, unless that is to be JSON. */
  print(text: string): void;
  /** Spells commands as the user calls them, in a text that leaves by another way than the output. */
  reword(text: string): string;
  /** Prints the result now, for a task that then goes on running. It is not printed again. */
  answer(result: unknown): Promise<void>;
  /** The result of the step that this task depends on. */
  before<T>(): Promise<T>;
  /** Runs another task as a part of this one, and gives its result. */
  run<T>(name: string, input: Input): Promise<T>;
}

export interface Task<Args = FieldSet, Flags = FieldSet, Result = unknown> {
  description: string;
  /** The lines that the help shows after the flags. */
  details?: string[];
  args?: Args;
  flags?: Flags;
  /** Steps of a chain, by task name. Each is given the flags that it shares with this task. */
  depends?: string;
  dependsPost?: string;
  /** Set on such a step. It prints no answer. */
  step?: "before" | "after";
  run(input: Values<Args> & Values<Flags>, session: Session): Promise<Result>;
  /** The answer for a person. `--json` prints the result itself, or what `json` makes of it. */
  view(result: Result, style: Style, input: Values<Args> & Values<Flags>): string | Promise<string>;
  /** The answer is the user's own text, so commands in it are not respelled. */
  verbatim?: boolean;
  /** What a pipe gets in place of the view, where that would not be exact. */
  bytes?(result: Result): Buffer | undefined;
  /** The command that shows the answer at a terminal. */
  pager?(result: Result): string | undefined;
  json?(result: Result): unknown;
  exitCode?(result: Result): number;
}

/** A task is declared once: its launcher, parser, help and reference page all come from this value. */
export function defineTask<
  Result,
  Args extends FieldSet = Record<never, never>,
  Flags extends FieldSet = Record<never, never>,
>(task: Task<Args, Flags, Result>): Task {
  return task as unknown as Task;
}

export const flagName = (key: string): string => key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** The steps of chains, and helpers for the shell. */
export const isHidden = (name: string): boolean => name.startsWith("_") && name !== "_default";

export const miseName = (name: string): string => (name === "_default" ? "bc" : `bc:${name}`);
