import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Context } from "../../base/context.ts";
import { discard, exists, realPath } from "../../base/disk/files.ts";
import { BcError, messageOf } from "../../base/errors.ts";
import { capture } from "../../base/process/capture.ts";
import type { Git } from "../../git/git.ts";
import { cloneAt } from "../../git/remotes/clone.ts";
import { type Hub, hubHomeAt, remoteHubOf, TASKS } from "./hub.ts";
import { VENDORED } from "./vendor-files.ts";

async function builtHubAt(context: Context, path: string, shown: string): Promise<Hub> {
  const home = realPath(hubHomeAt(context, path));
  // Any of its tasks builds it, if it is a clone that has never run.
  const { ok, stderr } = await capture(["node", join(home, TASKS, "bc", "_default")], home, context.env);
  if (!ok) {
    const message = `The copy of mise-bc at ${shown} does not run, so nothing was changed:\n${stderr}`;
    throw new BcError("bad-hub", message, "Mend it, or name another with --hub.");
  }
  const isVendored = exists(join(home, VENDORED));
  return { home, built: join(home, isVendored ? VENDORED : "dist"), isVendored };
}

/** Lends `use` a built copy of the hub at a path or a git URL. */
export async function withHub<T>(context: Context, git: Git, source: string, use: (hub: Hub) => T): Promise<T> {
  const remote = remoteHubOf(source);
  if (!remote) return use(await builtHubAt(context, source, source));
  context.report.info(`Fetching and building ${source}`);
  const clone = mkdtempSync(join(tmpdir(), "mise-bc-hub-"));
  try {
    await cloneAt(git.at(clone), remote.url, remote.ref).catch((error) => {
      const message = `${source} could not be fetched, so nothing was changed:\n${messageOf(error)}`;
      throw new BcError("bad-hub", message, "Check the URL, the tag and your access, then run the command again.");
    });
    return use(await builtHubAt(context, clone, source));
  } finally {
    discard(clone);
  }
}
