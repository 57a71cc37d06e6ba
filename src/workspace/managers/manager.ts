import type { Environment } from "../../base/context.ts";
import type { Install } from "../install.ts";
import type { Pyproject } from "../manifests.ts";

/** The checkout that is to be installed. */
export interface Target {
  folder: string;
  /** The workspace package that the install is limited to. */
  member: string | undefined;
  /** It has a lockfile, which the install must not change. */
  locked: boolean;
}

interface Common {
  /** Also the name of its program. */
  name: string;
  lockfiles: [string, ...string[]];
  /** The files that its lockfile is made from. */
  manifests: RegExp;
}

/** A checkout with a `package.json` has one of these. */
export interface NodeManager extends Common {
  language: "javascript";
  install(target: Target): Install;
  /** What runs a program of an installed package. */
  exec: string;
  /** What runs a script, given after it, in every package of a workspace that has it. */
  everywhere?: string;
  /** What runs a script file, if not `node`. */
  runtime?: string;
  /** For one of several versions with one name. `agent` is what package-manager-detector says. */
  isVersion?(folder: string, agent: string): boolean;
  /** A file that makes a checkout a workspace of this manager's. */
  workspaceFile?: string;
  /** Variables that make it copy from its store, where it would link. */
  copying?(env: Environment): Environment;
  /** Where a plain install of its first lockfile may be used again: see reuse/. */
  reuse?: "in-place" | "anywhere";
}

/** The first that is installed, and whose lockfile is there, makes the environment. */
export interface PythonManager extends Common {
  language: "python";
  command(target: Target): string;
  /** Whether the checkout is for it, though it cannot install from a lockfile. The last that says so is taken. */
  claims?(folder: string, isInstalled: boolean): boolean;
  /** What runs a program that needs these packages. Without it, detected judges do not go through the manager. */
  run?(pyproject: Pyproject, packages: string[]): string;
  /** Variables that keep its environment in the checkout. */
  inProject?: Record<string, string>;
}

/** The only one of its language. */
export interface SoleManager extends Common {
  language: "other";
  command(target: Target): string;
  /** Whether a checkout with no lockfile has anything to install. */
  isNeeded(folder: string): boolean;
  /** Its command only fills a cache, also with packages that no judge needs. */
  onlyDownloads?: boolean;
}

export type Manager = NodeManager | PythonManager | SoleManager;

/** There, bun and uv make clones of their stores' files, which share nothing that can be edited. */
export const CLONES = process.platform === "darwin";
