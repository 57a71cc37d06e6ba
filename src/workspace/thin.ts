import { readlinkSync, unlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { discard, exists, isInside, listFolder, removeIfEmpty, statOf } from "../base/files.ts";

/** Folders that an install or a build makes again. `dist` and `build` are not here: people keep results in those. */
const REBUILDABLE = new Set(
  `node_modules .pnpm-store __pycache__ .pytest_cache .mypy_cache .ruff_cache .tox .nox .next .nuxt .svelte-kit .turbo
  .parcel-cache .gradle .direnv`.split(/\s+/),
);

/** Left by cache folders that follow the tagging convention (cargo's `target`), and by Python environments. */
const MARKERS = ["CACHEDIR.TAG", "pyvenv.cfg"];

/** A folder that ignores itself is listed by git entry by entry, so the folders above an entry count too. */
export function isRebuildable(checkout: string, ignored: string): boolean {
  const name = ignored.replace(/\/$/, "");
  if (name === ".") return false;
  const path = join(checkout, name);
  const isSuch =
    statOf(path)?.isDirectory() &&
    (REBUILDABLE.has(basename(path)) || MARKERS.some((marker) => exists(join(path, marker))));
  return isSuch || isRebuildable(checkout, dirname(name));
}

/** Files under `folder` that some process holds open, where the system says. */
function openFilesIn(folder: string): Set<string> {
  const open = new Set<string>();
  for (const pid of listFolder("/proc").filter((name) => /^\d+$/.test(name))) {
    try {
      for (const fd of listFolder(`/proc/${pid}/fd`)) {
        const target = readlinkSync(`/proc/${pid}/fd/${fd}`);
        if (target.startsWith("/") && isInside(folder, target)) open.add(target);
      }
    } catch {
      // It has ended, or belongs to another user.
    }
  }
  return open;
}

export interface Surplus {
  /** Tracked files that git had, exactly, at the time `since`. */
  files: string[];
  since: number;
  folders: string[];
}

/** Frees an archived folder of what can be made again. A file written since, or open now, stays. */
export function thin(folder: string, { files, since, folders }: Surplus): void {
  const open = openFilesIn(folder);
  const parents = new Set<string>();
  for (const path of folders) discard(join(folder, path));
  for (const file of files) {
    const path = join(folder, file);
    const stat = statOf(path);
    if (!stat || stat.isDirectory() || stat.ctimeMs >= since || open.has(path)) continue;
    unlinkSync(path);
    for (let parent = dirname(file); parent !== "."; parent = dirname(parent)) parents.add(parent);
  }
  for (const parent of [...parents].sort((a, b) => b.length - a.length)) removeIfEmpty(join(folder, parent));
}
