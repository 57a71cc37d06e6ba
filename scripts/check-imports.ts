// Holds the source to its layers. esbuild drops type-only imports, which may point anywhere.
import { readFileSync } from "node:fs";
import { build } from "esbuild";

const CORE = ["base", "git"];
const MAY_IMPORT: Record<string, string[]> = {
  base: [],
  git: ["base"],
  ledger: CORE,
  judges: CORE,
  workspace: CORE,
  engine: [...CORE, "ledger", "judges", "workspace"],
  views: ["base"],
  tasks: [...CORE, "ledger", "judges", "workspace", "engine", "views", "cli"],
  cli: [...CORE, "ledger", "judges", "workspace", "engine", "views", "tasks"],
};

const OUTSIDE_WORLD = /\bconsole\.|\bprocess\.(env|exit|exitCode|stdout|stderr|stdin|argv|cwd)\b/;
const RUNS_GIT = /from "simple-git"|spawn\("git"/;

const { metafile } = await build({
  entryPoints: ["src/**/*.ts", "src/**/*.tsx"],
  outdir: "dist",
  bundle: true,
  packages: "external",
  platform: "node",
  write: false,
  metafile: true,
  logLevel: "error",
});

const layerOf = (path: string): string => path.split("/")[1] ?? "";

const faults = Object.entries(metafile.inputs).flatMap(([path, { imports }]) => {
  const layer = layerOf(path);
  const allowed = [layer, ...(MAY_IMPORT[layer] ?? [])];
  const source = readFileSync(path, "utf8");
  return [
    ...imports
      .filter((one) => !one.external && !allowed.includes(layerOf(one.path)))
      .map((one) => `${path} imports ${one.path}`),
    ...(layer !== "cli" && OUTSIDE_WORLD.test(source)
      ? [`${path} prints, exits or reads the process; take a Context`]
      : []),
    ...(layer !== "git" && RUNS_GIT.test(source) ? [`${path} runs git; only src/git does`] : []),
  ];
});

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
