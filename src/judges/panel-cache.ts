import { join } from "node:path";
import { readWithin } from "../base/decode.ts";
import { isFile, readOwnJson, writeAtomic } from "../base/files.ts";
import { digest } from "../base/ids.ts";
import { PANEL_LIMIT, type Panel } from "./panel.ts";

/**
 * Reads a panel file through a cache in `folder`, since loading the YAML parser and the schema takes longer than
 * comparing forks does. Another `build` of the tool may read a panel differently, so it does not share entries.
 */
export async function loadPanel(
  root: string,
  name: string,
  file: string,
  folder: string,
  build: string,
): Promise<Panel> {
  const cacheFile = join(folder, `${name}.json`);
  const contentOf = (path: string): string =>
    isFile(join(root, path)) ? digest(readWithin(join(root, path), PANEL_LIMIT)) : "";
  const keyOf = (files: string[]): string => [build, ...[file, ...files].map(contentOf)].join(" ");
  const cached = readOwnJson<{ key: string; panel: Panel }>(cacheFile);
  // Taken before parsing, so that an edit made meanwhile cannot be filed under the new content.
  const key = keyOf(cached?.panel.files ?? [file]);
  if (cached?.key === key) return cached.panel;
  const panel = (await import("./panel-read.ts")).readPanel(root, name, file);
  try {
    writeAtomic(cacheFile, JSON.stringify({ key, panel }));
  } catch {
    // A read-only repository works without it.
  }
  return panel;
}
