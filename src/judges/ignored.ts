// A command that works for the user may fail for a judge, whose checkout has no ignored files.
import { isAbsolute, join, normalize, relative } from "node:path";
import { exists, realPath } from "../base/disk/files.ts";
import type { Git } from "../git/git.ts";
import type { Checkout } from "../workspace/checkout.ts";

const ABSENT =
  /no such file|not found|ENOENT|FileNotFound|does not exist|cannot (find|open|read|stat)|No rule to make/i;
const PATH = /[^\s'"`‘’:,()[\]]*[./][^\s'"`‘’:,()[\]]*\w/g;
const MOST_PATHS = 20;

/** The ignored file of the user's that a failed command asked for, with what to do. `git` is in the main checkout. */
export async function ignoredCause(git: Git, { folder }: Checkout, script: string, output: string) {
  const inner = /^cd ([\w/-]+) && /.exec(script)?.[1] ?? ".";
  const named = output.split("\n").flatMap((line) => (ABSENT.test(line) && line.slice(0, 1000).match(PATH)) || []);
  const paths = [...new Set(named)]
    .slice(0, MOST_PATHS)
    .flatMap((path) =>
      isAbsolute(path) ? [folder, realPath(folder)].map((top) => relative(top, path)) : normalize(join(inner, path)),
    )
    .filter((path) => !/^\.\.|node_modules/.test(path) && exists(join(git.cwd, path)) && !exists(join(folder, path)));
  const [path] = paths.length > 0 ? ((await git.find(["check-ignore", "--", ...paths])) ?? "").split("\n") : [];
  return path
    ? `${path} is ignored by git, so a judge's checkout lacks it. If it is data, name it in .worktreeinclude; if it is built, add its build to BC_SETUP or to the judge's build key`
    : undefined;
}
