import { dirname, join } from "node:path";
import { detect } from "package-manager-detector/detect";
import { exists } from "../base/disk/files.ts";
import type { Install } from "./install.ts";
import { managers, nodeManagers } from "./managers/index.ts";
import type { Manager, NodeManager } from "./managers/manager.ts";
import { npm } from "./managers/npm.ts";
import { packageJsonIn, textIn } from "./manifests.ts";

export const isLockedBy = (checkout: string, { lockfiles }: Manager): boolean =>
  lockfiles.some((name) => exists(join(checkout, name)));

const workspaceManagerOf = (checkout: string): NodeManager | undefined =>
  nodeManagers.find(({ workspaceFile }) => workspaceFile && exists(join(checkout, workspaceFile)));

export async function packageManagerOf(checkout: string): Promise<NodeManager> {
  const found = await detect({ cwd: checkout, stopDir: checkout, strategies: ["lockfile", "packageManager-field"] });
  const isUsed = (manager: NodeManager): boolean =>
    found
      ? manager.name === found.name && (manager.isVersion?.(checkout, found.agent) ?? true)
      : isLockedBy(checkout, manager);
  return nodeManagers.find(isUsed) ?? npm;
}

/** The workspace package that `subfolder` is in, if the checkout is a workspace. */
export function workspacePackageOf(checkout: string, subfolder: string): string | undefined {
  const isNodeWorkspace = packageJsonIn(checkout).workspaces !== undefined || workspaceManagerOf(checkout);
  const isUvWorkspace = textIn(checkout, "pyproject.toml").includes("[tool.uv.workspace]");
  const manifest = isNodeWorkspace ? "package.json" : isUvWorkspace ? "pyproject.toml" : undefined;
  if (!manifest) return undefined;
  for (let folder = subfolder; !/^\.{0,2}$/.test(folder); folder = dirname(folder)) {
    if (exists(join(checkout, folder, manifest))) return folder;
  }
  return undefined;
}

async function nodeInstall(folder: string, member: string | undefined): Promise<Install[]> {
  if (!exists(join(folder, "package.json"))) return [];
  const { dependencies, devDependencies, optionalDependencies, workspaces } = packageJsonIn(folder);
  const hasNeeds = [dependencies, devDependencies, optionalDependencies, workspaces].some(
    (needs) => Object.keys(needs ?? {}).length > 0,
  );
  const locked = nodeManagers.some((one) => isLockedBy(folder, one));
  const ofWorkspace = workspaceManagerOf(folder);
  if (!locked && !hasNeeds && !ofWorkspace) return [];
  const manager = ofWorkspace ?? (await packageManagerOf(folder));
  const isMember = member && exists(join(folder, member, "package.json"));
  return [manager.install({ folder, locked, member: isMember ? member : undefined })];
}

const otherInstalls = (folder: string, member: string | undefined): Install[] =>
  managers.flatMap((manager) => {
    if (manager.language !== "other") return [];
    const locked = isLockedBy(folder, manager);
    if (!locked && !manager.isNeeded(folder)) return [];
    return {
      command: manager.command({ folder, member, locked }),
      ...(manager.onlyDownloads && { otherwise: { note: "each build fetches what it needs" } }),
      ...(!locked && { removeAfter: manager.lockfiles[0] }),
    };
  });

/** One install for each ecosystem but Python that the checkout uses: frozen where it has a lockfile. */
export async function findInstalls(checkout: string, member: string | undefined): Promise<Install[]> {
  return [...(await nodeInstall(checkout, member)), ...otherInstalls(checkout, member)];
}
