import type { Usage } from "../../base/process/usage.ts";
import type { Text } from "./input/text.ts";

/** What one run of a judge gave. */
export interface Output {
  /** Its stdout, or each file that `file` matched. */
  reports: Text[];
  /** Where they are. */
  paths?: string[];
  /** The reports, one after another. */
  text: Text;
  stderr: Text;
  code: number;
  ms: number;
  /** A name without the folders that differ from one checkout or run to the next. */
  portable(name: string): string;
}

export interface Tests {
  passed: number;
  failed: number;
  skipped: number;
  failed_names: string[];
}

export type Outcome = "passed" | "failed" | "skipped";

/** One run's value of a named measurement. */
export interface Measured {
  name: string;
  /** Its full name, by which sides are matched. Unlike `name`, it does not depend on what else ran. */
  id?: string;
  /** Its `id` rests on something that may vary, so `name` stands in where that matches nothing. */
  loose?: boolean;
  /** What `name` would be if it had no namesake. */
  short?: string;
  /** In `unit`. */
  value: number;
  /** `ns` for a time, `ops/s` for a rate and `B` for a size, where the output or the panel says which it is.
   * Any other unit is as it was printed, and values in different units cannot be compared. */
  unit?: string;
  /** Where the harness knows it. */
  goal?: "lower" | "higher";
  /** How many times the output gave it, if more than once. */
  printed?: number;
}

/** An output, understood. */
export interface Reading {
  /** Scores, or for a lone measurement its raw values, in `unit`. */
  values: number[];
  measurements?: Measured[];
  /** The benchmark harness that was recognised. */
  harness?: string;
  /** Its values would mean nothing on a shared core. */
  needsOwnCore?: boolean;
  /** Every test by a name that is unique, and the same in any checkout. Unset if there are no names, or too many. */
  outcomes?: Map<string, Outcome>;
  /** Something that the user should know of how it was read. */
  note?: string;
  /** Why tests after a failed one may not have run. It is a whole clause, such as "pytest stopped after 1 failures". */
  stoppedEarly?: string;
  /** Why this may be an earlier run's output. It is a whole clause too. */
  replayed?: string;
  /** Benchmarks that crashed or gave no value, while others ran. */
  broken?: string[];
  /** Where the command failed: the line of its output that says why. */
  cause?: string;
  /** Which of the judge's `otherwise` ways gave it, counting from 1. */
  way?: number;
  /** How long the command that gave it ran. */
  ms?: number;
  /** What the whole command used, if it was timed. */
  usage?: Usage;
  /** For `format: same`: the file that holds its output until the next run, its exit code and its time. */
  answer?: { path: string; code: number; ms: number };
  /** For a command that is timed as a whole: a digest of what it printed. */
  output?: string;
  summary?: string;
  unit?: string;
  /** Whether it passes as a gate; unset, its score decides. */
  passed?: boolean;
  tests?: Tests;
  criteria?: Record<string, number>;
  strengths?: string[];
  weaknesses?: string[];
  critical?: string[];
}

/** What the panel says of how a judge is to be read. */
interface Asked {
  name: string;
  run?: string;
  file?: string;
  metric?: string;
  unit?: string;
  criteria: { name: string; weight: number }[];
  timeIfUnknown?: boolean;
  hasGoal?: boolean;
}

export type Format = (output: Output, judge: Asked) => Reading;

/** The judge gave no usable result. The message completes "the judge …". */
export class Unreadable extends Error {}

/** It ended well, and printed nothing that a known harness does. */
export class Unrecognised extends Unreadable {}

/** For formats whose output cannot tell a failure from a crash. */
export function requireSuccess({ code }: Output): void {
  if (code !== 0) throw new Unreadable(`exited with ${code}`);
}

/** For output that lacks a result, where the exit code may say why. */
export const noResult = (what: string, { code }: Output): Unreadable =>
  new Unreadable(code === 0 ? what : `${what}, and exited with ${code}`);
