// What the sections on small gains share: a busy machine, a repository with one edit, and `rank`'s finding on it.
import { writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { Comparison } from "../../src/ledger/schemas/comparison.ts";
import { answerOf, inBackground, run, shell, task } from "./measure.ts";
import { makeRepository } from "./repositories.ts";

/** Each is busy and then idle for up to a second, at random. */
const BURSTS = `for (;;) {
  for (const end = Date.now() + 1000 * Math.random(); Date.now() < end; );
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * Math.random());
}`;

export function underLoad<T>(work: () => T): T {
  // `BURSTS=0` is for a section that runs beside another, under its load.
  const stops = Array.from({ length: Number(process.env.BURSTS ?? availableParallelism()) }, () =>
    inBackground(["node", "-e", BURSTS]),
  );
  try {
    return work();
  } finally {
    for (const stop of stops) stop();
  }
}

type Files = Record<string, string>;

/** A repository of the first files, in which the second are uncommitted. */
export function edited(before: Files, after: Files, build?: string): string {
  const setup: Files = build ? { "scripts/setup": build } : {};
  const repository = makeRepository("pairing", { ...before, ...setup, ".gitignore": "work\nwork.out\nnode_modules\n" });
  for (const [path, text] of Object.entries(after)) writeFileSync(join(repository, path), text);
  return repository;
}

/** What `rank` finds for the whole command, or for the benchmark named Wanted. `variables` are as `env` takes them. */
export function cellOf(repository: string, flags: string[], variables: string[] = []) {
  const command = task("rank", ".", "--no-tests", "--json", ...flags);
  const { judges } = answerOf<Comparison>(repository, ["env", ...variables, ...command]);
  const rows = judges.flatMap(({ measurements = [] }) => measurements);
  const [cell] = rows.find(({ name }) => /wall time|Wanted$/.test(name))?.cells ?? [];
  return { finding: cell?.finding ?? "none", change: cell?.change, pairing: cell?.pairing };
}

/** The baseline's folder and the change's, both built. */
export function bothSides(build: string | undefined, repository: string): [string, string] {
  const before = `${repository}-before`;
  run(repository, shell(`git worktree add -q --detach ${before}`));
  for (const folder of [before, repository]) run(folder, shell(build ?? ":"));
  return [before, repository];
}
