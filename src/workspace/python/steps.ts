// What a Python project's setup runs. Where the user's environment has what it needs, that may be nothing.
import { dirname, join } from "node:path";
import type { Environment } from "../../base/context.ts";
import { discard, exists, listFolder, writeAtomic } from "../../base/disk/files.ts";
import { copyMissing } from "../copy.ts";
import type { Install } from "../install.ts";
import { poetryNeeds } from "../managers/poetry.ts";
import { pyprojectIn } from "../manifests.ts";
import type { Place } from "../place.ts";
import { activate, hasOwnVenv, type Python } from "./environment.ts";
import { asksTheSame, managedInstall, needsOf, requirementsInstall, USERS_PACKAGES } from "./installs.ts";
import { isVenv } from "./interpreter.ts";
import { layer } from "./layer.ts";
import { hasAll } from "./needs.ts";

const VERSION_FILES = ["_version.py", "__version__.py"];

interface Job {
  place: Place;
  env: Environment;
  python: Python | undefined;
  workspacePackage?: string;
}

const COMPILED = /\.(c|cc|cpp|pyx|rs|f90)$/;

function useLayer({ place, env }: Job, python: Python): void {
  if (python.users.prefix !== python.own) layer(python.users, place, python.own, env);
  activate(env, python.own);
}

/** Has the user's packages stand in for a package manager's install, if they can, with this checkout's code before them. */
async function useUsersPackages(job: Job, python: Python, files: string[], words: string[]): Promise<boolean> {
  const { place, env } = job;
  const { folder } = place;
  // Other layouts name their needs, or build their code, in ways that only their manager knows.
  const named = pyprojectIn(folder).project.name ? [] : poetryNeeds(folder);
  const isPlain = named && !files.some((file) => COMPILED.test(file) || /.\/pyproject\.toml$/.test(file));
  if (!place.isScratch || !isPlain || !(await hasAll(python.users, folder, [...words, ...named], env))) return false;
  discard(join(folder, ".venv"));
  python.own = join(folder, ".venv");
  useLayer(job, python);
  const code = exists(join(folder, "src")) ? join(folder, "src") : folder;
  // Path files are read in the order of their names.
  writeAtomic(join(python.own, python.users.layout, "0-mise-bc.pth"), `${code}\n`);
  env.UV_NO_SYNC = "1";
  return true;
}

/** `projects` are the folders of those below a top that is no project itself. */
export async function pythonSteps(job: Job, files: string[], projects: string[]): Promise<Install[]> {
  const { place, env, python, workspacePackage } = job;
  const managed = managedInstall(place.folder, workspacePackage, env, isVenv(python?.users.prefix ?? "/"));
  if (!python) return managed ? [managed] : [];
  if (managed) {
    const { toRun, all } = needsOf(place.folder, files);
    const hasLockfile = managed.removeAfter === undefined;
    // A lockfile names exact versions, so its install is always tried.
    if (!hasLockfile && (await useUsersPackages(job, python, files, [...all, "pytest"]))) return [];
    const prepare = async () => asksTheSame(place, files) && useUsersPackages(job, python, files, toRun);
    return [{ ...managed, otherwise: { note: USERS_PACKAGES, prepare } }];
  }
  const unmanaged = projects.filter((project) => !managedInstall(join(place.folder, project), undefined, env, true));
  const installs = await Promise.all(
    [".", ...unmanaged].map((one) => requirementsInstall(python, place, files, env, one)),
  );
  const required = installs.filter((one) => one !== undefined);
  // One that exists by now is an earlier layer, or an empty one that mise has made.
  if (required.length > 0 || (place.isScratch && hasOwnVenv(place, python))) useLayer(job, python);
  return required;
}

/** Compiled modules that the user has built beside the sources. Without them, a slow stand-in may run unnoticed. */
export function inPlaceBuild({ folder, root, isScratch }: Place, files: string[]): Install | undefined {
  if (!isScratch || !files.includes("setup.py")) return undefined;
  const packages = [...new Set(files.filter((file) => file.endsWith(".py")).map(dirname))];
  const isBuilt = (checkout: string): boolean =>
    packages.some((one) =>
      listFolder(join(checkout, one)).some((name) => /\.(cpython|abi3|pypy)[\w-]*\.so$/.test(name)),
    );
  const why = "Your checkout has compiled modules beside their sources, so they are built again from this one.";
  return isBuilt(root) && !isBuilt(folder) ? { command: "python3 setup.py build_ext --inplace", why } : undefined;
}

/** An install writes these into the sources, from the git tag. With no install, the user's stand in. */
export function lendVersionFiles({ folder, root, isScratch }: Place, files: string[]): void {
  const packages = isScratch ? files.filter((file) => file.endsWith("__init__.py")).map(dirname) : [];
  const isUntracked = (path: string): boolean => exists(join(root, path)) && !files.includes(path);
  const paths = packages.flatMap((one) => VERSION_FILES.map((name) => join(one, name))).filter(isUntracked);
  copyMissing(root, folder, paths);
}
