import { rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { decode, MB } from "../base/decode.ts";
import { isFile, isInside, readBytes, realPath, signatureOf, statOf } from "../base/files.ts";
import type { Checkout } from "../workspace/checkout.ts";
import { formats } from "./formats/index.ts";
import { type Reading, Unreadable } from "./formats/reading.ts";
import type { Judge } from "./panel/panel.ts";

export const OUTPUT_LIMIT = 64 * MB;

/** A run that has ended. `stdout` and `stderr` are the paths of files. */
interface Ended {
  stdout: string;
  stderr: string;
  code: number;
  ms: number;
}

/** Makes sure that a result file can only be read if this run writes it. */
function guardResultFile({ folder, disposable }: Checkout, file: string): () => string {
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

/** Called before a judge runs. Gives the function that reads its result afterwards, or throws `Unreadable`. */
export function expectResult(checkout: Checkout, judge: Judge): (run: Ended) => Promise<Reading> {
  const written = judge.file ? guardResultFile(checkout, judge.file) : undefined;
  return async ({ stdout, code, ms }) => {
    const readsNothing = judge.format === "exit" || judge.format === "time";
    const text = readsNothing ? "" : decode(readBytes(written?.() ?? stdout) ?? Buffer.alloc(0));
    return formats[judge.format]({ text, code, ms }, judge);
  };
}
