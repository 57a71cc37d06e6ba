import { appendFileSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Context, Environment } from "../base/context.ts";
import { decode, MB } from "../base/decode.ts";
import { isFile, isInside, readBytes, realPath, signatureOf, statOf } from "../base/files.ts";
import { lastLines, runCommand, tailOf } from "../base/shell.ts";
import { formats } from "./formats/index.ts";
import { isMeasurement, type Judge } from "./panel.ts";
import { promptFor, retryNote, type Subject } from "./prompt.ts";
import { type Reading, Unreadable } from "./reading.ts";

const OUTPUT_LIMIT = 64 * MB;
/** A log keeps the end of each stream. */
const LOG_TAIL = MB;
const NOT_FOUND = 127;

/** A candidate, checked out and ready to be judged. */
export interface Stand {
  name: string;
  folder: string;
  /** False in a user's own checkout, where nothing may be deleted. */
  disposable: boolean;
  env: Environment;
  /** A folder for the judge's input and output files. */
  temporary: string;
  logs: string;
  subject(): Promise<Subject>;
}

export interface Failure {
  failure: string;
  /** The command does not exist, which says nothing about the candidate. */
  notFound?: boolean;
  malformed?: boolean;
}

export const logOf = (stand: Stand, judge: Judge, position: number): string =>
  join(stand.logs, `${position + 1}-${judge.name.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60)}.log`);

/** Makes sure that a result file can only be read if this run writes it. */
function guardResultFile({ folder, disposable }: Stand, file: string): () => string {
  const path = join(folder, file);
  if (disposable && isInside(folder, realPath(dirname(path))) && !statOf(path)?.isDirectory())
    rmSync(path, { force: true });
  const before = signatureOf(realPath(path));
  return () => {
    if (!isFile(path) || signatureOf(realPath(path)) === before) throw new Unreadable(`did not write ${file}`);
    if ((statOf(realPath(path))?.size ?? 0) > OUTPUT_LIMIT)
      throw new Unreadable(`wrote more than the limit of 64 MB to ${file}`);
    return path;
  };
}

async function runOnce(
  context: Context,
  stand: Stand,
  judge: Judge,
  log: string,
  prompt?: string,
): Promise<Reading | Failure> {
  const script = judge.run ?? context.settings.judgeCommand ?? "";
  const [stdin, stdout, stderr] = ["in", "out", "err"].map((name) => join(stand.temporary, name)) as [
    string,
    string,
    string,
  ];
  for (const folder of [stand.temporary, stand.logs]) mkdirSync(folder, { recursive: true });
  for (const path of [stdin, stdout, stderr]) writeFileSync(path, path === stdin ? (prompt ?? "") : "");
  const resultPath = judge.file ? guardResultFile(stand, judge.file) : () => stdout;
  const env = { ...stand.env, BC_JUDGE: judge.name, BC_JUDGE_MODEL: judge.model, BC_JUDGE_EFFORT: judge.effort };
  const limits = { timeoutMs: judge.timeout, outputLimit: OUTPUT_LIMIT, signal: context.signal };
  const { code, ms, stopped } = await runCommand({ script, cwd: stand.folder, env, stdin, stdout, stderr, ...limits });
  writeFileSync(log, `$ ${script}\n${tailOf(stdout, LOG_TAIL)}`);
  appendFileSync(log, `${tailOf(stderr, LOG_TAIL)}\n[exit ${code} after ${Math.round(ms)} ms]\n`);

  if (stopped === "timeout") return { failure: `timed out after ${judge.timeout / 1000} s` };
  if (stopped === "output") return { failure: "printed more than the output limit of 64 MB" };
  if (code === NOT_FOUND)
    return { failure: `could not run, command not found (${lastLines(stderr, 1) || script})`, notFound: true };
  try {
    const readsNothing = judge.format === "exit" || judge.format === "time";
    const text = readsNothing ? "" : decode(readBytes(resultPath()) ?? Buffer.alloc(0));
    const reading = formats[judge.format]({ text, code, ms }, judge);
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
export async function runJudge(context: Context, stand: Stand, judge: Judge, log: string): Promise<Reading | Failure> {
  if (judge.run) return runOnce(context, stand, judge, log);
  const prompt = promptFor(judge, await stand.subject());
  const first = await runOnce(context, stand, judge, log, prompt);
  return "failure" in first && first.malformed
    ? runOnce(context, stand, judge, log, prompt + retryNote(first.failure))
    : first;
}
