import { join } from "node:path";
import { fieldsOf } from "../../base/disk/decode.ts";
import { exists } from "../../base/disk/files.ts";
import { anything, fields, table } from "../../base/disk/lenient.ts";
import { pyprojectIn, tomlIn } from "../manifests.ts";
import { flagsFor, optionsOf } from "../python/optional.ts";
import type { PythonManager } from "./manager.ts";

const settings = fields({ group: table(anything), extras: anything, "dev-dependencies": anything });
const group = fields({ optional: anything });

function flagsIn(folder: string): string {
  const { tool, "dependency-groups": standard } = pyprojectIn(folder);
  const own = settings.parse(tool.poetry);
  const groups = optionsOf("--with", { ...own.group, ...standard });
  const optional = groups.filter(([, name]) => group.parse(own.group[name]).optional === true);
  const extras = optionsOf("--extras", table(anything).parse(tomlIn(folder, "poetry.lock").extras ?? own.extras));
  const given = groups.filter((one) => !optional.includes(one)).map(([, , packages]) => packages);
  return flagsFor([...optional, ...extras], [given, own["dev-dependencies"]]);
}

const ownTable = fields({ name: anything, dependencies: table(anything) });

/** The packages that a project in Poetry's own format always needs, by name. Undefined for any other project. */
export function poetryNeeds(folder: string): string[] | undefined {
  const { name, dependencies } = ownTable.parse(pyprojectIn(folder).tool.poetry);
  const isAlways = (need: unknown): boolean =>
    !Array.isArray(need) && !["optional", "python", "platform", "markers"].some((key) => fieldsOf(need)[key]);
  return name ? Object.keys(dependencies).filter((one) => one !== "python" && isAlways(dependencies[one])) : undefined;
}

export const poetry: PythonManager = {
  language: "python",
  name: "poetry",
  lockfiles: ["poetry.lock"],
  manifests: /^pyproject\.toml$/,
  inProject: { POETRY_VIRTUALENVS_CREATE: "true", POETRY_VIRTUALENVS_IN_PROJECT: "true" },
  // No other manager would install what its lockfile says.
  claims: (folder, isInstalled) =>
    exists(join(folder, "poetry.lock")) || (isInstalled && pyprojectIn(folder).tool.poetry !== undefined),
  run: () => "poetry run ",
  command: ({ folder }) => `poetry install --no-interaction${flagsIn(folder)}`,
};
