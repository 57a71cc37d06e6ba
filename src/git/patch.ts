import { clientFor } from "./client.ts";
import type { Git } from "./git.ts";
import { DATA_FOLDER } from "./status.ts";

/** Whatever the user's settings, a plain patch that shows nothing but what the commits hold. */
const PLAIN = ["--no-color", "--no-ext-diff", "--no-textconv", "--find-renames", "--src-prefix=a/", "--dst-prefix=b/"];

/** A diff for a person to read. `options` are git's, such as `--stat`. */
export const readableDiff = (git: Git, signal: AbortSignal, from: string, to: string, ...options: string[]) =>
  clientFor(git, signal, ["core.quotePath=false"]).diff([
    ...PLAIN,
    ...options,
    from,
    to,
    "--",
    `:(top,exclude)${DATA_FOLDER}`,
  ]);

/** The command that `git diff` would page with; undefined where the user wants none. */
export async function diffPager(git: Git): Promise<string | undefined> {
  const own = await git.find(["config", "--type=bool-or-str", "pager.diff"]);
  if (own === "false") return undefined;
  const pager = own && own !== "true" && !git.env.GIT_PAGER ? own : await git.find(["var", "GIT_PAGER"]);
  return pager === "cat" ? undefined : pager || undefined;
}
