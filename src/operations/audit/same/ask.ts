// Asking a candidate and its baseline the same question.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { discard, realPath } from "../../../base/disk/files.ts";
import { digest, randomHex } from "../../../base/ids.ts";
import { quote } from "../../../base/text/words.ts";
import type { Judge } from "../../../judges/panel/panel.ts";
import { type Failure, isFailure } from "../../../judges/run.ts";
import { type Agreement, compareOutputs, type Leeway } from "../../../judges/same/compare.ts";
import type { Printed } from "../../../judges/same/rows.ts";
import type { Judging } from "../judging/judging.ts";
import type { Side } from "../judging/side.ts";

const SEEDS = 5;
/** A value with few digits can repeat by luck, so a difference stands only after this many runs of the baseline. */
const BASELINE_RUNS = 4;
/** Among many random values some repeat however often they are asked. A real difference comes back at the same place. */
const RUNS_AMONG_NOISE = 4;

export interface SeedAnswer extends Printed {
  code: number;
  cause?: string;
  ms: number;
}

/** What the sides' answers come to, over all seeds. */
export interface SeedsCompared {
  seeds: number[];
  /** The first one, with the command that shows it. */
  difference?: string;
  /** The seed that gave it. */
  seed?: number;
  ignored?: string;
  /** Why nothing was checked, as a clause. */
  unchecked?: string;
  /** They agree, but on a failure for every seed. */
  alwaysFails?: boolean;
}

/** They belong to the baseline and the command, so asking again gives a wrong answer no new chance. */
export function seedsFor({ run, samples = SEEDS }: Judge, base: string): number[] {
  const first = 1 + (Number.parseInt(digest(`${base} ${run}`).slice(0, 8), 16) % 1_000_000);
  return Array.from({ length: samples }, (_, n) => first + n);
}

export const whyFailed = ({ failure, cause }: Failure): string =>
  cause && !failure.includes(cause) ? `${failure} (${cause})` : failure;

export const howItEnded = ({ code, cause }: SeedAnswer): string => `exits with ${code}${cause ? ` (${cause})` : ""}`;

/** One run, with its output in a file that the caller discards. */
export async function answerOf(
  judging: Judging,
  side: Side,
  judge: Judge,
  seed: number,
): Promise<SeedAnswer | Failure> {
  await judging.build(side, judge);
  const run = await judging.run(side, judge, seed);
  if (isFailure(run)) return run;
  if (!run.answer || run.replayed)
    return { failure: `gave no answer of its own: ${run.replayed ?? "nothing was read"}` };
  const { folder, temporary, env } = await judging.checkout(side);
  const path = join(temporary, `answer-${randomHex(4)}`);
  copyFileSync(run.answer.path, path);
  const own = { "<checkout>": folder, "<tmp>": temporary, "<tmpdir>": env.TMPDIR ?? temporary };
  const folders = Object.entries(own)
    .flatMap(([mark, one]) => [realPath(one), one].map((spelling): [string, string] => [spelling, mark]))
    .sort(([a], [b]) => b.length - a.length);
  return { ...run.answer, path, folders, cause: run.cause };
}

type Agreed = Agreement & { fails?: boolean };

export function agreementOf(baseline: SeedAnswer[], own: SeedAnswer, leeway: Leeway = {}): Agreed {
  const [first] = baseline as [SeedAnswer];
  const found = compareOutputs(baseline, own, leeway);
  if (baseline.some(({ code }) => code !== first.code)) return { ...found, ignored: found.ignored ?? "the exit code" };
  const difference = `it ${howItEnded(own)} where the baseline ${howItEnded(first)}`;
  return own.code === first.code
    ? { ...found, steady: `${first.code} ${found.steady}`, fails: own.code !== 0 }
    : { ...found, difference, amongNoiseAt: undefined };
}

export interface Asking extends Leeway {
  judge: Judge;
  side: Side;
  baseline: Side;
  /** A run that the baseline fails is then no answer, whatever the candidate does. */
  needsSuccess?: boolean;
}

/** A string says why the baseline gave no answer. */
async function askOnce(judging: Judging, question: Asking, seed: number): Promise<Agreed | string> {
  const { judge, side, baseline, needsSuccess } = question;
  const [answers, own]: [SeedAnswer[], SeedAnswer[]] = [[], []];
  const askBaseline = async (): Promise<string | undefined> => {
    const answer = await answerOf(judging, baseline, judge, seed);
    if (isFailure(answer)) return `on the baseline it ${whyFailed(answer)}`;
    answers.push(answer);
    return needsSuccess && answer.code !== 0 ? `on the baseline it ${howItEnded(answer)}` : undefined;
  };
  // The baseline runs before and after, so a clock that moved on for the candidate has moved on for it too.
  const askBoth = async (): Promise<Agreed | string> => {
    const failure = await askBaseline();
    if (failure) return failure;
    const answer = await answerOf(judging, side, judge, seed);
    if (isFailure(answer))
      return { difference: `it ${whyFailed(answer)} where the baseline answers`, hasResults: true, steady: "" };
    own.push(answer);
    for (;;) {
      const found = agreementOf(answers, answer, question);
      if (!found.difference || answers.length >= BASELINE_RUNS) return found;
      const later = await askBaseline();
      if (later) return later;
    }
  };
  try {
    const found = await askBoth();
    while (typeof found !== "string" && found.amongNoiseAt && own.length <= RUNS_AMONG_NOISE) {
      const again = await askBoth();
      if (typeof again === "string" || (again.difference && !again.amongNoiseAt)) return again;
      if (again.amongNoiseAt === found.amongNoiseAt) continue;
      const isExplained = own.every((one) => !agreementOf(answers, one, question).difference);
      return isExplained ? again : "its results differ too much between two runs to be compared";
    }
    return found;
  } finally {
    for (const { path } of [...answers, ...own]) discard(path);
  }
}

async function askAll(judging: Judging, question: Asking, seeds: number[]): Promise<SeedsCompared> {
  const all: Agreed[] = [];
  const ignored = (): string | undefined => all.find((one) => one.ignored)?.ignored;
  let unchecked: string | undefined;
  for (const seed of seeds) {
    const found = await askOnce(judging, question, seed);
    if (typeof found === "string") {
      unchecked ??= `${found}, with BC_SEED=${seed}`;
      // A command that answers for no seed would only time out again.
      if (all.length === 0) break;
      continue;
    }
    all.push(found);
    if (found.difference) return { seeds, seed, difference: found.difference, ignored: ignored() };
  }
  const hasResults = all.some((one) => one.hasResults) || new Set(all.map(({ steady }) => steady)).size > 1;
  const why = ignored() ? "all its results differ between two runs of the baseline" : "it prints nothing";
  const alwaysFails = (all.length > 0 && all.every(({ fails }) => fails)) || undefined;
  return { seeds, ignored: ignored(), unchecked: unchecked ?? (hasResults ? undefined : why), alwaysFails };
}

/** Both sides must be ready. It stops at the first difference. */
export function ask(judging: Judging, question: Asking, seeds: number[]): Promise<SeedsCompared> {
  const { report } = judging.project;
  report.progress(question.side.name, `${question.judge.name}, against the baseline`);
  return askAll(judging, question, seeds).finally(() => report.progress(question.side.name, null));
}

/** What a person runs in each side's checkout to see a difference. */
export const commandFor = (run: string, seed: number | undefined): string =>
  `BC_SEED=${seed} ${/^[\w./][\w ./:=@+-]*$/.test(run) ? run : `sh -c ${quote(run)}`}`;
