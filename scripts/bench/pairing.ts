// How often small gains in real programs are found while every core is busy, by `rank` and by two usual tools.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { median, sampleStandardDeviation, sum } from "simple-statistics";
import { rankTest } from "../../src/stats/rank-test.ts";
import { alternate, outputOf, run, shell, WORK } from "./measure.ts";
import { PROGRAMS, type Program, SUITES } from "./programs.ts";
import { makeRepository } from "./repositories.ts";
import { bothSides, cellOf, edited, underLoad } from "./small-gains.ts";

/** How many times each cell of a table is tried. */
const TRIES = Number(process.env.TRIES ?? 10);

/** `ROWS=C,Go` runs only the rows with those words. */
const chosen = <T>(all: Record<string, T>): [string, T][] =>
  Object.entries(all).filter(([name]) => process.env.ROWS?.split(",").some((word) => name.includes(word)) ?? true);

/** `GAINS=0,0.05` gives only those columns. */
const gainsOr = (...usual: number[]): number[] => process.env.GAINS?.split(",").map(Number) ?? usual;

const RUN_MS = 300;

/** Gives the steps with which a program does a share of a whole run's work, its start included. */
function calibrate(program: Program): (share: number) => number {
  const [start = 0, usual = 1] = [1, program.steps].map((steps) => {
    const folder = makeRepository("steps", program.files(steps));
    run(folder, shell(program.build ?? ":"));
    const timed = `TIMEFORMAT="%3U %3S"; { time ${program.run} >/dev/null; } 2>&1`;
    const cpuMs = (): number => 1000 * sum(outputOf(folder, ["bash", "-c", timed]).split(" ").map(Number));
    return alternate(5, cpuMs)[0];
  });
  return (share) => (program.steps * (share * RUN_MS - start)) / (usual - start);
}

/** A repository whose uncommitted change does this share less work. With none, it adds a function that is never called. */
const changed = (program: Program, gain: number, stepsFor = (share: number) => share * program.steps): string =>
  edited(program.files(stepsFor(1)), program.files(stepsFor(1 - gain), gain === 0), program.build);

interface Verdict {
  finding: string;
  seconds: number;
}

function byRank(repository: string, flags: string[], variables: string[] = []): Verdict {
  const started = performance.now();
  return { finding: cellOf(repository, flags, variables).finding, seconds: (performance.now() - started) / 1000 };
}

/** With a `taskset` that fails, the sides are paused in turns, as on macOS. */
function withoutPinning(): string {
  writeFileSync(join(WORK, "taskset"), "#!/bin/sh\nexit 1\n", { mode: 0o755 });
  return `PATH=${WORK}:${process.env.PATH}`;
}

function tally(gain: number, attempt: () => Verdict): string {
  const all = Array.from({ length: TRIES }, attempt);
  console.error(all.map(({ finding, seconds }) => `${finding} ${seconds.toFixed(0)}s`).join(", "));
  const found = all.filter(({ finding }) => finding === "better" || (gain === 0 && finding === "worse"));
  return `${found.length}/${TRIES} in ${median(all.map(({ seconds }) => seconds)).toFixed(0)} s`;
}

const headOf = (gains: number[]): string[] => gains.map((gain) => (gain ? `${100 * gain}% less work` : "no change"));

function ratesOf(variables: string[]): string[][] {
  const gains = gainsOr(0.02, 0.05, 0);
  const rows = chosen(PROGRAMS).map(([name, program]) => {
    const steps = calibrate(program);
    const rank = (gain: number) => () =>
      byRank(changed(program, gain, steps), ["--bench", program.run, "--budget", "60s"], variables);
    return [name, ...underLoad(() => gains.map((gain) => tally(gain, rank(gain))))];
  });
  return [["Program", ...headOf(gains)], ...rows];
}

export const pairing = (): string[][] => ratesOf([]);

export const pausing = (): string[][] => ratesOf([withoutPinning()]);

export function pairedSuites(): string[][] {
  const rows = chosen(SUITES).map(([name, suite]) => [
    name,
    underLoad(() => tally(0.05, () => byRank(changed(suite, 0.05), ["--budget", "3m"]))),
  ]);
  return [["Suite of 20", "one does 5% less work"], ...rows];
}

/** As its summary is read: one side is faster if the ratio, less its stated deviation, is over 1. */
function byHyperfine(program: Program, repository: string, seconds: number): Verdict {
  const file = join(repository, "times.json");
  const commands = bothSides(program.build, repository).map((folder) => `cd ${folder} && ${program.run}`);
  const started = performance.now();
  const runs = String(Math.round(seconds / 2 / 0.4));
  run(repository, ["hyperfine", "--runs", runs, "--export-json", file, ...commands]);
  const { results } = JSON.parse(readFileSync(file, "utf8")) as { results: { mean: number; times: number[] }[] };
  const ratio = (results[0]?.mean ?? 1) / (results[1]?.mean ?? 1);
  const deviation = Math.hypot(...results.map(({ mean, times }) => sampleStandardDeviation(times) / mean));
  const finding = Math.abs(Math.log(ratio)) <= deviation ? "unsettled" : ratio > 1 ? "better" : "worse";
  return { finding, seconds: (performance.now() - started) / 1000 };
}

/** `go test -count` on each side, then benchstat's test: Mann–Whitney, at 5%. */
function byBenchstat(program: Program, repository: string, seconds: number): Verdict {
  const command = `go test -run='^$' -bench=Wanted -benchtime=300ms -count=${Math.round(seconds / 2 / 0.5)}`;
  const started = performance.now();
  const [before = [], after = []] = bothSides(program.build, repository).map((folder) =>
    [...outputOf(folder, shell(command)).matchAll(/([\d.]+) ns\/op/g)].map(([, value]) => Number(value)),
  );
  const finding = rankTest(before, after) > 0.05 ? "unsettled" : median(after) < median(before) ? "better" : "worse";
  return { finding, seconds: (performance.now() - started) / 1000 };
}

/** Each tool gets the same time. */
export function rivals(): string[][] {
  const [gains, seconds] = [gainsOr(0.02, 0.05, 0.1, 0), Number(process.env.SECONDS_EACH ?? 30)];
  const [whole, suite] = [PROGRAMS.C, SUITES.Go];
  const steps = calibrate(whole);
  const budget = ["--budget", `${seconds}s`];
  const tools: Record<string, (gain: number) => Verdict> = {
    "`rank`, a C program": (gain) => byRank(changed(whole, gain, steps), ["--bench", whole.run, ...budget]),
    hyperfine: (gain) => byHyperfine(whole, changed(whole, gain, steps), seconds),
    "`rank`, a Go benchmark": (gain) => byRank(changed(suite, gain), ["--only", "BenchmarkWanted", ...budget]),
    "benchstat's test": (gain) => byBenchstat(suite, changed(suite, gain), seconds),
  };
  const rowOf = ([name, tool]: [string, (gain: number) => Verdict]) => [
    name,
    ...gains.map((gain) => tally(gain, () => tool(gain))),
  ];
  return [["Tool", ...headOf(gains)], ...underLoad(() => chosen(tools).map(rowOf))];
}
