import { goalOf } from "../input/direction.ts";
import { canonical } from "../input/units.ts";

/** One value of one benchmark. */
export interface Result {
  /** From the shortest to the most exact. The first that tells it from the others is used. */
  names: string[];
  /** The program that it is in. That is part of its full name, and of no name that is shown. */
  place?: string;
  /** Its full name rests on something that may vary, such as the line above it. */
  loose?: boolean;
  /** NaN if the harness says that the benchmark failed. */
  value: number;
  unit?: string;
  goal?: "lower" | "higher";
}

export interface Harness {
  name: string;
  /** Given each JSON document of the output. It gives nothing for one that is not this harness's. */
  fromJson?(document: unknown): Result[];
  /** Used if no JSON was. */
  fromLines?(lines: Iterable<string>): Iterable<Result>;
  /** Its lines keep the spaces at their ends. */
  untrimmed?: boolean;
  /** It reports the median of samples about as short as a turn on a shared core, which there jumps between two values. */
  needsOwnCore?: boolean;
  /** What several results of one name are, if not several benchmarks: repeats that this flag asks for, or updates. */
  repeats?: RegExp | "last";
  /** The command that runs only these benchmarks, given one that is a single program with its arguments. */
  only?(run: string, names: string[]): string | undefined;
  /** Such a command as it gives the steadiest values on a shared core. */
  shared?(run: string, timings: Timings): string | undefined;
}

/** The benchmarks of a round, each with the nanoseconds that a call takes on the slowest side. */
export type Timings = Map<string, number>;

/** A number in a harness's own table, where `3,161` is three thousand. A decimal comma is taken where it must be one. */
export function tableNumber(written: unknown): number {
  if (typeof written !== "string") return typeof written === "number" ? written : Number.NaN;
  const text = written.replace(/['_\s]/g, "");
  const hasDecimalComma = /^0,|\..*,|,(\d{1,2}|\d{4,})$/.test(text);
  return Number((hasDecimalComma ? text.replaceAll(".", "").replace(",", ".") : text.replaceAll(",", "")) || "x");
}

export function result(names: string | string[], value: unknown, unit?: string, goal?: Result["goal"]): Result {
  const stored = canonical({ value: tableNumber(value), unit });
  return { names: [names].flat(), ...stored, goal: goal ?? goalOf(stored.unit) };
}

export const failed = (names: string | string[]): Result => result(names, Number.NaN);

export const loosely = (one: Result): Result => ({ ...one, loose: true });

/** A line that may be the title of the results under it. One with a timing in it would differ from run to run. */
export function headingIn(line: string): string | undefined {
  const text = line.replace(/^[\s#=*>-]+|[\s#=*:.-]+$/g, "");
  const varies = /\d[.,:]\d|\d ?[nuµm]?s\b|fastest|faster|slowest|slower/i.test(text);
  return text.length <= 80 && /\p{L}/u.test(text) && !varies ? text : undefined;
}

/** The program that cargo says it runs, without the hash that differs from one build to the next. */
export const cargoTargetIn = (line: string): string | undefined =>
  /^\s*Running .*\bdeps[\\/]([\w-]+)-[\da-f]{16}\b/.exec(line)?.[1];

export const under = (heading: string | undefined, name: string): string[] =>
  heading ? [name, `${heading}/${name}`] : [name];

/** A regular expression for any of these texts, in the syntax that Go, Rust, C++ and JavaScript share. */
export const anyOf = (texts: string[]): string =>
  `(${[...new Set(texts)].map((text) => text.replace(/[\\^$.*+?()[{|]/g, "\\$&")).join("|")})`;
