// A new benchmark often comes with its harness, as a development dependency. A side that borrows the one needs the other.
import { basename } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { parse, stringify } from "smol-toml";
import { type Fields, fieldsOf } from "../../base/disk/decode.ts";

const MANIFESTS: Record<string, { key: string; read(text: string): Fields; write(data: Fields): string }> = {
  "package.json": { key: "devDependencies", read: JSON.parse, write: (data) => `${JSON.stringify(data, null, 2)}\n` },
  "Cargo.toml": { key: "dev-dependencies", read: parse, write: stringify },
};

export const namesTools = (path: string): boolean => basename(path) in MANIFESTS;

export const isLockfile = (path: string): boolean =>
  /^(package-lock\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lock|Cargo\.lock)$/.test(basename(path));

/**
 * The manifest with the lender's development dependencies, if some of those are new. Undefined if the two differ in
 * their other dependencies: those are the work, and the lender's lockfile would undo it.
 */
export function withToolsOf(path: string, lender: string, own: string): string | undefined {
  const { key, read, write } = MANIFESTS[basename(path)] as (typeof MANIFESTS)[string];
  try {
    const [theirs, mine] = [read(lender), read(own)];
    if (!isDeepStrictEqual(theirs.dependencies, mine.dependencies)) return undefined;
    const hasNew = Object.keys(fieldsOf(theirs[key])).some((name) => !(name in fieldsOf(mine[key])));
    return hasNew ? write({ ...mine, [key]: theirs[key] }) : own;
  } catch {
    return undefined;
  }
}
