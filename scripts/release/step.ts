import { ProcessOutput } from "zx/core";
import { BcError, messageOf } from "../../src/base/errors.ts";

export const refusal = (message: string, hint: string): BcError => new BcError("release", message, hint);

/** Runs one step of the release, and prints its answer or why it stopped. */
export async function step(work: () => Promise<string>): Promise<void> {
  try {
    console.log(await work());
  } catch (error) {
    if (error instanceof BcError) console.error(`${error.message}\n  ${error.hint}`);
    else console.error(error instanceof ProcessOutput ? error.text().trim() || error.message : messageOf(error));
    process.exitCode = 1;
  }
}
