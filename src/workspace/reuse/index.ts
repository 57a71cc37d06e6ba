// Fills `node_modules`: by the real install, or from an earlier one that provably unpacked the same.

import { join } from "node:path";
import pLimit, { type LimitFunction } from "p-limit";
import type { Environment } from "../../base/context.ts";
import { discard, writeAtomic } from "../../base/disk/files.ts";
import { readStored } from "../../base/disk/stored.ts";
import { isSetback } from "../../base/errors.ts";
import type { Install } from "../install.ts";
import { nodeManagers } from "../managers/index.ts";
import type { Place } from "../place.ts";
import { addToCache, sealOf, sealSchema, takeFromCache, takeSealed } from "./modules.ts";
import { hasNoScripts, isFromRegistry, moduleFolders, packagesAmong, plainInstallKey } from "./plain-install.ts";

export interface Reuse {
  /** Where plain npm installs are kept; unset for a clean start. */
  cache?: string;
  /** The checkouts that give the same text here share one install, even with no lockfile to fix its versions. */
  occasion?: string;
  /** For a kept scratch checkout: the file that seals its install, and where the last audit's folders and seal now are. */
  kept?: { seal: string; aside: string; lastSeal: string };
}

interface Job {
  place: Place;
  /** The checkout's tracked files. */
  files: string[];
  step: Install;
  env: Environment;
  /** Throws if the command fails. */
  run(step: Install): Promise<void>;
  reuse: Reuse | undefined;
}

/** Checkouts that are set up side by side take turns on one key, so that all but the first find it in the cache. */
const turns = new Map<string, LimitFunction>();

const inTurn = <T>(key: string, work: () => Promise<T>): Promise<T> =>
  (turns.set(key, turns.get(key) ?? pLimit(1)).get(key) as LimitFunction)(work);

const WITHOUT_SCRIPTS = { npm_config_ignore_scripts: "true" };
const RUN_SCRIPTS = { command: "npm rebuild" };

export async function installModules({ place: { folder, isScratch }, files, step, env, run, reuse = {} }: Job) {
  const { kept } = reuse;
  const cache = nodeManagers.some((one) => one.name === step.manager && one.reuse === "anywhere")
    ? reuse.cache
    : undefined;
  const present = (): string[] => moduleFolders(folder, packagesAmong(files));
  // Copies of the main checkout's, which `.worktreeinclude` may have brought, hold its paths and its code.
  if (isScratch)
    for (const path of present().filter((one) => !files.some((file) => file.startsWith(`${one}/`))))
      discard(join(folder, path));
  const mayReuse = (cache || kept) && present().length === 0;
  const key = mayReuse
    ? plainInstallKey(folder, files, step, env, cache && (step.versions ?? reuse.occasion))
    : undefined;
  if (!key) return run(step);

  const seal = kept && readStored(sealSchema, kept.lastSeal);
  if (kept && seal?.key === key && takeSealed(seal, kept.aside, folder))
    return writeAtomic(kept.seal, JSON.stringify(seal));

  const unpack = async (store: string): Promise<boolean> => {
    await run({ ...step, env: { ...step.env, ...WITHOUT_SCRIPTS } });
    if (!isFromRegistry(folder)) return false;
    await addToCache(store, key, folder, present());
    return true;
  };
  const afresh = (): Promise<void> => {
    for (const path of present()) discard(join(folder, path));
    return run(step);
  };
  if (!cache) await run(step);
  else if (!(await inTurn(key, async () => (await takeFromCache(cache, key, folder)) || unpack(cache))))
    return afresh();
  // What a script makes may depend on its checkout, so each runs its own. Only an install forgives an optional package's failure.
  if (!hasNoScripts(folder, present()))
    return cache ? run(RUN_SCRIPTS).catch((error) => (isSetback(error) ? afresh() : Promise.reject(error))) : undefined;
  if (kept) writeAtomic(kept.seal, JSON.stringify(sealOf(key, folder, present())));
}
