import { join } from "node:path";
import type { Environment } from "../base/context.ts";
import { fieldsOf } from "../base/decode.ts";
import { exists, listFolder } from "../base/files.ts";
import { packageManagerOf } from "./installs.ts";
import { packageJsonIn, textIn, tomlIn } from "./manifests.ts";
import { miseTasks } from "./mise.ts";
import { findProgram } from "./programs.ts";

const NAMES = {
  tests: ["test", "tests"],
  lint: ["lint"],
  types: ["typecheck", "type-check", "check-types", "check:types", "types", "tsc"],
};

type Role = keyof typeof NAMES;
type Commands = Partial<Record<Role, string>>;

export interface FoundCommand {
  name: Role;
  run: string;
  /** The file that defines it. */
  from: string;
}

function fromTargets(targets: string[], runner: string): Commands {
  const entries = Object.entries(NAMES).map(([role, names]) => [role, names.find((name) => targets.includes(name))]);
  return Object.fromEntries(entries.flatMap(([role, target]) => (target ? [[role, `${runner} ${target}`]] : [])));
}

const firstOf = (root: string, names: string[]): string => names.find((name) => exists(join(root, name))) ?? "";

const matches = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, name]) => name ?? "");

async function fromPackage(root: string): Promise<Commands> {
  const scripts = Object.entries(fieldsOf(packageJsonIn(root).scripts));
  // `npm init` writes a test script that only fails.
  const names = scripts.filter(([, script]) => !String(script).includes("no test specified")).map(([name]) => name);
  return names.length > 0 ? fromTargets(names, `${(await packageManagerOf(root)).replace("@berry", "")} run`) : {};
}

function fromPyproject(root: string, env: Environment): Commands {
  const text = textIn(root, "pyproject.toml");
  const tools = fieldsOf(tomlIn(root, "pyproject.toml").tool);
  const uses = (tool: string): boolean => tool in tools || new RegExp(`["']${tool}\\b`).test(text);
  const locked = exists(join(root, "uv.lock"))
    ? "uv run --frozen "
    : exists(join(root, "poetry.lock"))
      ? "poetry run "
      : "";
  // A `src` layout would otherwise import the installed copy, which is the main checkout's code.
  const python = locked ? `${locked}python` : `${exists(join(root, "src")) ? "PYTHONPATH=src " : ""}python3`;
  const tests = ["tests", "test"].find((name) => listFolder(join(root, name)).length > 0);
  const hasTests = tests !== undefined || listFolder(root).some((name) => /^test.*\.py$/.test(name));
  const unittest = hasTests ? `${python} -m unittest discover${tests ? ` -s ${tests}` : ""}` : undefined;
  return {
    tests: uses("pytest") || (hasTests && findProgram("pytest", env)) ? `${python} -m pytest` : unittest,
    lint: uses("ruff") ? `${locked}ruff check .` : uses("flake8") ? `${locked}flake8` : undefined,
    types: uses("mypy") ? `${locked}mypy .` : uses("pyright") ? `${locked}pyright` : undefined,
  };
}

/** The project's own test, lint and type-check commands. For each, the first file that has one wins. */
export async function findCommands(root: string, env: Environment): Promise<FoundCommand[]> {
  const justfile = firstOf(root, ["justfile", "Justfile", ".justfile"]);
  const makefile = firstOf(root, ["GNUmakefile", "makefile", "Makefile"]);
  const clippy = findProgram("cargo-clippy", env) && "cargo clippy -- -D warnings";
  const sources: [string, () => Commands | Promise<Commands>][] = [
    [justfile, () => fromTargets(matches(textIn(root, justfile), /^@?([\w-]+)[^:\n]*:(?!=)/gm), "just")],
    [
      makefile,
      () =>
        fromTargets(
          matches(textIn(root, makefile), /^(\w[\w -]*?)\s*::?(?![:=])/gm).flatMap((t) => t.split(" ")),
          "make",
        ),
    ],
    ["package.json", () => fromPackage(root)],
    ["Cargo.toml", () => ({ tests: "cargo test", lint: clippy, types: "cargo check" })],
    ["pyproject.toml", () => fromPyproject(root, env)],
    ["go.mod", () => ({ tests: "go test ./...", lint: "go vet ./...", types: "go build ./..." })],
  ];
  const found: [string, Commands][] = [
    ["mise tasks", findProgram("mise", env) ? fromTargets(miseTasks(root), "mise run") : {}],
  ];
  for (const [file, read] of sources) if (file && exists(join(root, file))) found.push([file, await read()]);
  return (Object.keys(NAMES) as Role[]).flatMap((name) => {
    const [from = "", commands] = found.find(([, some]) => some[name]) ?? [];
    return commands?.[name] ? [{ name, run: commands[name], from }] : [];
  });
}
