import { basename, dirname, join } from "node:path";
import type { Environment } from "../../base/context.ts";
import { exists, listFolder } from "../../base/disk/files.ts";
import { quote } from "../../base/text/words.ts";
import type { Install } from "../install.ts";
import { isLockedBy } from "../installs.ts";
import { pythonManagers } from "../managers/index.ts";
import type { PythonManager } from "../managers/manager.ts";
import { pyprojectIn, textIn } from "../manifests.ts";
import type { Place } from "../place.ts";
import { findProgram } from "../programs.ts";
import { hasOwnVenv, type Python, venvsIn } from "./environment.ts";
import { isVenv, pythonIn } from "./interpreter.ts";
import { LAYER_FILE } from "./layer.ts";
import { hasAll } from "./needs.ts";
import { ownPackages, packageNamed } from "./own-packages.ts";

/** Has each manager keep its environment in the checkout, which it then leaves with. */
export const IN_PROJECT: Record<string, string> = Object.assign(
  {},
  ...pythonManagers.map(({ inProject }) => inProject),
);

export const USERS_PACKAGES = "the packages of your own Python environment are used";

const NONE_ACTIVE = { VIRTUAL_ENV: undefined, CONDA_PREFIX: undefined, PDM_PYTHON: undefined };

const REQUIREMENTS = /^((dev|test)[-_])?requirements([-_](dev|tests?))?\.txt$/;

const dependenciesIn = (checkout: string): string[] => pyprojectIn(checkout).project.dependencies;

/** The install of the project's package manager. Without a lockfile, an environment that the user has made serves instead. */
export function managedInstall(
  checkout: string,
  member: string | undefined,
  env: Environment,
  userHasVenv: boolean,
): Install | undefined {
  const can = ({ name }: PythonManager): boolean => findProgram(name, env) !== undefined;
  const install = (manager: PythonManager, locked: boolean): Install => ({
    command: manager.command({ folder: checkout, member, locked }),
    removeAfter: locked ? undefined : manager.lockfiles[0],
    env: NONE_ACTIVE,
  });
  const locker = pythonManagers.find((one) => isLockedBy(checkout, one) && can(one));
  if (locker) return install(locker, true);
  const claimant = userHasVenv ? undefined : pythonManagers.findLast((one) => one.claims?.(checkout, can(one)));
  return claimant && can(claimant) ? install(claimant, false) : undefined;
}

/** uv keeps what it built from a folder for as long as the manifest there is untouched, whatever happens to the code. */
export const uvMayBuild = (files: string[], env: Environment): boolean =>
  files.some((file) => /(^|\/)(pyproject\.toml|setup\.py)$/.test(file)) && findProgram("uv", env) !== undefined;

function pipInstall({ users }: Python, env: Environment, words: string[]): Install {
  const [pip, rest] = ["python -m pip install --disable-pip-version-check", words.map(quote).join(" ")];
  if (users.hasPip) return { command: `${pip} ${rest}`, env: { PIP_USER: "0" } };
  if (!findProgram("uv", env)) return { command: `python -m ensurepip && ${pip} ${rest}` };
  // With UV_PYTHON or UV_SYSTEM_PYTHON set, it would choose one of the user's.
  return { command: `uv pip install --python "$(command -v python)" ${rest}` };
}

/** As arguments of `pip install`: what the project in a folder needs to run, and with that its tests and tools. */
export function needsOf(checkout: string, files: string[], project = "."): { toRun: string[]; all: string[] } {
  const lists = files.filter(
    (file) =>
      dirname(file) === project && REQUIREMENTS.test(basename(file)) && /^\s*[^#\s]/m.test(textIn(checkout, file)),
  );
  const wordsOf = (some: string[]): string[] => [
    ...some.flatMap((file) => ["-r", file]),
    ...dependenciesIn(join(checkout, project)),
  ];
  return { toRun: wordsOf(lists.filter((file) => basename(file) === "requirements.txt")), all: wordsOf(lists) };
}

/** Whether a checkout asks for the packages that the main checkout asks for. */
export function asksTheSame({ folder, root }: Place, files: string[], project = "."): boolean {
  const isList = (file: string): boolean =>
    /(requirements|constraints).*\.txt$/.test(file) || pythonManagers.some(({ lockfiles }) => lockfiles.includes(file));
  const asked = (checkout: string): string =>
    JSON.stringify([
      dependenciesIn(join(checkout, project)),
      files.filter(isList).map((file) => textIn(checkout, file)),
    ]);
  return asked(folder) === asked(root);
}

/** Installs what the checkout requires on top of the user's packages, unless they have it, or an environment for just that. */
export async function requirementsInstall(
  python: Python,
  place: Place,
  files: string[],
  env: Environment,
  project = ".",
): Promise<Install | undefined> {
  const { toRun, all } = needsOf(place.folder, files, project);
  if (all.length === 0 || !files.some((file) => file.endsWith(".py"))) return undefined;
  const isSame = asksTheSame(place, files, project);
  const hasVenv = isVenv(python.users.prefix) || (project !== "." && venvsIn(place.root, [project]).length > 0);
  if ((hasVenv && isSame) || (await hasAll(python.users, place.folder, all, env))) return undefined;
  return {
    ...pipInstall(python, env, all),
    otherwise: { note: USERS_PACKAGES, prepare: async () => isSame && hasAll(python.users, place.folder, toRun, env) },
  };
}

/** Builds the project's own packages that the user's environment has in a form that no path can stand in for. */
export function rebuilds(python: Python, place: Place, env: Environment): Install[] {
  const venv = hasOwnVenv(place, python) ? python.own : python.spare;
  const installed = listFolder(join(venv, python.users.layout));
  if (!installed.includes(LAYER_FILE) || !exists(pythonIn(venv))) return [];
  return ownPackages(python.users, place)
    .filter(({ name, sources }) => !sources && !installed.some((entry) => packageNamed(entry) === name))
    .map(({ name, folder, editable }) => ({
      ...pipInstall(python, env, ["--no-deps", "--force-reinstall", ...(editable ? ["-e"] : []), folder]),
      why: `Your Python environment has ${name} ${editable ? "as an editable build" : "installed"} from the main checkout, so it is built again from this one.`,
    }));
}
