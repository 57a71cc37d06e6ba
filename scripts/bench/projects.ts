import { homedir } from "node:os";
import { join } from "node:path";
import { $ } from "zx/core";
import { run, shell } from "./measure.ts";
import { makeRepository } from "./repositories.ts";

type Files = Record<string, string>;

const range = (length: number): number[] => Array.from({ length }, (_, n) => n);

const gate = (command: string): Files => ({
  "panels/default.yaml": `agents:\n  - { name: tests, run: ${command}, required: true }\n`,
  ".gitignore": "node_modules\ntarget\n",
});

/** The user's registry. It fills the package managers' stores, and only the action's install is timed with it. */
export const online = (): object => ({
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => /^NODE_EXTRA_CA_CERTS$|_proxy$/i.test(name))),
  npm_config_userconfig: join(homedir(), ".npmrc"),
  // Without these addresses, `npm ci` would have to ask the registry.
  npm_config_omit_lockfile_registry_resolved: "false",
  npm_config_registry: $.sync`npm config get registry`.stdout.trim(),
});

export const offline = (): object => ({ ...online(), NODE_EXTRA_CA_CERTS: undefined, npm_config_offline: "true" });

function installed(name: string, files: Files, install: string): string {
  const repository = makeRepository(name, files);
  run(repository, shell(`${install}; git add -A; git commit -qm Lock`), online());
  return repository;
}

/** TypeScript, tested with vitest. `builds` lets esbuild run its install script, which rules out reuse. */
export function pnpmProject(builds: boolean): string {
  const devDependencies = { typescript: "5.9.3", vite: "7.1.12", vitest: "3.2.4", zod: "4.1.12" };
  const modules = range(4).flatMap((n) => [
    [`src/part${n}.ts`, `import { z } from "zod";\nexport const row = z.object({ id: z.number().min(${n}) });\n`],
    [
      `src/part${n}.test.ts`,
      `import { expect, test } from "vitest";\nimport { row } from "./part${n}";\ntest("reads", () => { expect(row.parse({ id: 9 }).id).toBe(9); });\n`,
    ],
  ]);
  const pnpm = { onlyBuiltDependencies: builds ? ["esbuild"] : [] };
  const manifest = JSON.stringify({ type: "module", scripts: { test: "vitest run" }, devDependencies, pnpm });
  return installed(
    "pnpm",
    { ...gate("pnpm test"), ...Object.fromEntries(modules), "package.json": manifest },
    "pnpm install",
  );
}

/** About 100 MB of dependencies. `builds` adds one with an install script. */
export function npmProject(builds: boolean): string {
  const dependencies = {
    ...{ "date-fns": "4.1.0", eslint: "9.38.0", lodash: "4.17.21", prettier: "3.6.2", "react-dom": "19.2.0" },
    ...{ rxjs: "7.8.2", typescript: "5.9.3", webpack: "5.102.1", zod: "4.1.12", ...(builds && { esbuild: "0.25.11" }) },
  };
  return installed("npm", { ...gate("'true'"), "package.json": JSON.stringify({ dependencies }) }, "npm install");
}

/** A workspace of generated crates, and one on top of them that is edited. It needs no registry. */
export function rustProject(): string {
  const crate = (name: string): string => `[package]\nname = "${name}"\nversion = "1.0.0"\nedition = "2021"\n`;
  const item = (n: number): string => `#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row${n} { pub id: u64, pub name: String, pub tags: Vec<u32> }
pub fn distinct${n}(rows: Vec<Row${n}>) -> usize { rows.into_iter().collect::<std::collections::BTreeSet<_>>().len() }\n`;
  const source = (items: number): string =>
    `${range(items).map(item).join("")}#[test]\nfn counts() { assert_eq!(distinct0(vec![Row0::default(); 2]), 1); }\n`;
  const parts = range(4).map((n) => `part${n}`);
  const files = parts.flatMap((name) => [
    [`${name}/Cargo.toml`, crate(name)],
    [`${name}/src/lib.rs`, source(40)],
  ]);
  const top = `${crate("app")}[workspace]\n[dependencies]\n${parts.map((name) => `${name} = { path = "${name}" }\n`).join("")}`;
  const all = { ...gate("cargo test --workspace"), ...Object.fromEntries(files), "Cargo.toml": top };
  return makeRepository("rust", { ...all, "src/lib.rs": source(40) });
}
