import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Context } from "../base/context.ts";
import { BcError } from "../base/errors.ts";
import { exists, isFile, listFolder, readBytes, readText, writeAtomic } from "../base/files.ts";
import { capture } from "../base/shell.ts";
import { some } from "../base/words.ts";
import { type Hub, hubHomeAt, TASKS } from "./hub.ts";

/** Not `dist` or `bin`, which many projects ignore. */
const VENDORED = ".mise/mise-bc";

const LOADER = /"[./]+\/(bin|mise-bc)\/launch\.cjs"/;

async function builtHubAt({ cwd, env }: Context, path: string): Promise<Hub> {
  const home = hubHomeAt(path, cwd, env);
  // Any of its tasks builds it, if it is a clone that has never run.
  const { ok, stderr } = await capture(["node", join(home, TASKS, "bc", "_default")], home, env);
  if (!ok)
    throw new BcError("bad-hub", `The hub at ${home} does not run:\n${stderr}`, "Mend it, or name another with --hub.");
  const isVendored = exists(join(home, VENDORED));
  return { home, built: join(home, isVendored ? VENDORED : "dist"), isVendored };
}

/** Copies the built tasks into a repository, replacing an earlier copy and nothing else. Gives the folder. */
export async function vendor(context: Context, root: string, running: Hub, from: string | undefined): Promise<string> {
  const hub = from ? await builtHubAt(context, from) : running;
  const [source, target] = [join(hub.home, TASKS, "bc"), join(root, TASKS, "bc")];
  if (hub.home === root) {
    if (!hub.isVendored)
      throw new BcError(
        "bad-hub",
        "This repository is the hub itself.",
        "Run this in the repository that should get the copy.",
      );
    context.report.info(
      "This is the vendored copy itself. To update it from a newer one:  mise run bc:init --vendor --hub <path>",
    );
    return VENDORED;
  }
  const isOurs = (name: string): boolean => {
    const text = readText(join(target, name)) ?? "";
    return LOADER.test(text) || text === readText(join(source, name));
  };
  const launchers = listFolder(source);
  const theirs = launchers.filter((name) => exists(join(target, name)) && !isOurs(name));
  if (theirs.length > 0) {
    throw new BcError(
      "would-overwrite",
      `${TASKS}/bc has files of your own: ${some(theirs)}. Nothing was changed.`,
      "Rename them, then run this again.",
    );
  }
  const built = listFolder(hub.built)
    .filter((name) => /\.(cjs|txt)$/.test(name))
    .map((name) => [name, join(hub.built, name)] as const);
  const loader = hub.isVendored ? [] : [["launch.cjs", join(hub.home, "bin", "launch.cjs")] as const];
  for (const [name, path] of [...built, ...loader]) writeAtomic(join(root, VENDORED, name), readBytes(path) ?? "");
  writeAtomic(join(root, VENDORED, ".gitignore"), ".cache/\n");
  for (const name of launchers) {
    const text = (readText(join(source, name)) ?? "").replace(LOADER, '"../../mise-bc/launch.cjs"');
    writeAtomic(join(target, name), text, { mode: text.startsWith("#!") ? 0o777 : 0o666 });
  }
  const retired = listFolder(target).filter(
    (name) => !launchers.includes(name) && isFile(join(target, name)) && isOurs(name),
  );
  for (const name of retired) rmSync(join(target, name));
  return VENDORED;
}
