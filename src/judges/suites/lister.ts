import { posix } from "node:path";

const LONGEST_BODY = 4000;

/** A benchmark that has not been run yet. */
export interface Listed {
  /** As its harness's filter takes it. A `*` stands for a part that is known only when it runs. */
  name: string;
  /** From the repository's top. */
  file?: string;
  /** Its source. */
  body?: string;
}

/** The lines of a function from this place in its first, by their indentation. */
export function bodyAt(text: string, at: number): string {
  const [first = "", ...rest] = text.slice(text.lastIndexOf("\n", at) + 1, at + LONGEST_BODY).split("\n");
  const end = rest.findIndex((line) => /\S/.test(line) && line.search(/\S/) <= first.search(/\S/));
  return rest.slice(0, end < 0 ? undefined : end).join("\n");
}

/** Where a benchmark command runs. */
export interface CommandSite {
  /** Its last program, with the arguments. */
  command: string;
  /** That program's folder, from the repository's top. */
  folder: string;
  /** The files under that folder that these globs match and that hold the pattern, each with its text. */
  files(pattern: string, ...globs: string[]): Promise<[file: string, text: string][]>;
  /** What another command prints in its place. Nothing, if that fails. */
  run(command: string, timeoutMs?: number): Promise<string | undefined>;
}

/** How one harness's benchmarks are found without running them. */
export interface Lister {
  /** Its name in `formats/bench/`, which knows how to run only some of them. */
  harness: string;
  runs: RegExp;
  list(place: CommandSite): Promise<Listed[] | undefined>;
  /** The command with no other files to build or load than these, which are given from its folder. */
  within?(command: string, files: string[]): string;
}

export const foldersOf = (files: string[]): string[] => [...new Set(files.map(posix.dirname))];
