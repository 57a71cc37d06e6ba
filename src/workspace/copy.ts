import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { exists, isInside, listFolder, realPath, statOf } from "../base/files.ts";

/** Copies by reflink where the file system can. Links stay links; sockets and pipes are skipped. */
function copyTree(from: string, to: string): void {
  const stat = statOf(from);
  if (stat?.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(from), to);
  else if (stat?.isFile()) fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE | fs.constants.COPYFILE_EXCL);
  else if (stat?.isDirectory()) {
    fs.mkdirSync(to, { recursive: true });
    for (const name of listFolder(from)) copyTree(join(from, name), join(to, name));
  }
}

/** Copies the paths that `to` lacks, never through a link that leads out of it. Gives those it copied. */
export function copyMissing(from: string, to: string, paths: string[]): string[] {
  return paths.filter((path) => {
    const target = join(to, path);
    if (exists(target) || !exists(join(from, path)) || !isInside(to, realPath(dirname(target)))) return false;
    fs.mkdirSync(dirname(target), { recursive: true });
    copyTree(join(from, path), target);
    return true;
  });
}
