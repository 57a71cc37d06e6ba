import { join } from "node:path";
import { parse } from "smol-toml";
import type * as z from "zod/mini";
import { decode, type Fields, tryJson } from "../base/disk/decode.ts";
import { isFile, readBytes } from "../base/disk/files.ts";
import { anything, asText, fields, list, maybeText, table } from "../base/disk/lenient.ts";

/** A project file's text; empty if it is missing. */
export function textIn(folder: string, name: string): string {
  const path = join(folder, name);
  return isFile(path) ? decode(readBytes(path) ?? Buffer.alloc(0)) : "";
}

const packages = table(anything);

export const packageJson = fields({
  name: asText,
  version: asText,
  main: anything,
  module: anything,
  exports: anything,
  bin: anything,
  directories: fields({ bin: anything }),
  scripts: table(asText),
  dependencies: packages,
  devDependencies: packages,
  optionalDependencies: packages,
  workspaces: anything,
  pnpm: anything,
});

export const pyproject = fields({
  project: fields({ name: maybeText, dependencies: list(asText), "optional-dependencies": packages }),
  "dependency-groups": packages,
  tool: fields({ poetry: anything, pdm: anything }),
});

export const cargoToml = fields({
  package: fields({ autobenches: anything }),
  bench: list(fields({ name: asText, path: asText, harness: anything, "required-features": list(asText) })),
  dependencies: packages,
  "dev-dependencies": packages,
  workspace: packages,
  features: packages,
});

export type PackageJson = z.infer<typeof packageJson>;
export type Pyproject = z.infer<typeof pyproject>;

/** A broken manifest reads as empty here; the project's own tools say what is wrong with it. */
export const packageJsonIn = (folder: string): PackageJson =>
  packageJson.parse(tryJson(textIn(folder, "package.json")));

export const pyprojectIn = (folder: string): Pyproject => pyproject.parse(tomlIn(folder, "pyproject.toml"));

export function tomlIn(folder: string, name: string): Fields {
  try {
    return parse(textIn(folder, name));
  } catch {
    return {};
  }
}
