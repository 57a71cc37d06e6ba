import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Context } from "../base/context.ts";
import { MB } from "../base/decode.ts";
import { lastLines, runCommand, tailOf } from "../base/shell.ts";
import type { Checkout } from "../workspace/checkout.ts";
import { type Reading, Unreadable } from "./formats/reading.ts";
import { isMeasurement, type Judge } from "./panel/panel.ts";
import { promptFor, retryNote, type Subject } from "./prompt.ts";
import { expectResult, OUTPUT_LIMIT } from "./read.ts";

/** A log keeps the end of each stream. */
const LOG_TAIL = MB;
const NOT_FOUND = 127;

export interface Failure {
  failure: string;
  /** The command does not exist, which says nothing about the candidate. */
  notFound?: boolean;
  malformed?: boolean;
}

export const logOf = (checkout: Checkout, judge: Judge, position: number): string =>
  join(checkout.logs, `${position + 1}-${judge.name.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60)}.log`);

async function runOnce(
  context: Context,
  checkout: Checkout,
  judge: Judge,
  log: string,
  prompt?: string,
): Promise<Reading | Failure> {
  const script = judge.run ?? context.settings.judgeCommand ?? "";
  const [stdin, stdout, stderr] = ["in", "out", "err"].map((name) => join(checkout.temporary, name)) as [
    string,
    string,
    string,
  ];
  for (const folder of [checkout.temporary, checkout.logs]) mkdirSync(folder, { recursive: true });
  for (const path of [stdin, stdout, stderr]) writeFileSync(path, path === stdin ? (prompt ?? "") : "");
  const read = expectResult(checkout, judge);
  const env = { ...checkout.env, BC_JUDGE: judge.name, BC_JUDGE_MODEL: judge.model, BC_JUDGE_EFFORT: judge.effort };
  const limits = { timeoutMs: judge.timeout, outputLimit: OUTPUT_LIMIT, signal: context.signal };
  const { code, ms, stopped } = await runCommand({
    script,
    cwd: checkout.folder,
    env,
    stdin,
    stdout,
    stderr,
    ...limits,
  });
  writeFileSync(log, `$ ${script}\n${tailOf(stdout, LOG_TAIL)}`);
  appendFileSync(log, `${tailOf(stderr, LOG_TAIL)}\n[exit ${code} after ${Math.round(ms)} ms]\n`);

  if (stopped === "timeout") return { failure: `timed out after ${judge.timeout / 1000} s` };
  if (stopped === "output") return { failure: "printed more than the output limit of 64 MB" };
  if (code === NOT_FOUND)
    return { failure: `could not run, command not found (${lastLines(stderr, 1) || script})`, notFound: true };
  try {
    const reading = await read({ stdout, stderr, code, ms });
    if (isMeasurement(judge) && judge.best === undefined && reading.values.some((value) => value < 0)) {
      throw new Unreadable("gave a negative value, which has no ratio; set best and worst in the panel");
    }
    return reading;
  } catch (error) {
    // A parser that chokes on a judge's output fails that judge, not the audit.
    const failure = error instanceof Unreadable ? error.message : `gave output that could not be read (${error})`;
    return { failure, malformed: code === 0 };
  }
}

/** Runs a judge once. A model's malformed answer gets one retry. */
export async function runJudge(
  context: Context,
  checkout: Checkout,
  judge: Judge,
  log: string,
  subject: () => Promise<Subject>,
): Promise<Reading | Failure> {
  if (judge.run) return runOnce(context, checkout, judge, log);
  const prompt = promptFor(judge, await subject());
  const first = await runOnce(context, checkout, judge, log, prompt);
  return "failure" in first && first.malformed
    ? runOnce(context, checkout, judge, log, prompt + retryNote(first.failure))
    : first;
}
