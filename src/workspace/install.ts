import type { Environment } from "../base/context.ts";

/** One command of a setup. */
export interface Install {
  command: string;
  env?: Environment;
  /** The JavaScript package manager that it runs, if it fills `node_modules`. */
  manager?: string;
  /** A lockfile that the command writes and the project does not have. */
  removeAfter?: string;
  /** Stands for the versions that it installs, where no lockfile of the project does. */
  versions?: string;
  /** For an error, where the user would not expect this command. */
  why?: string;
  /** Set if the checkout can do without it. `note` says how. `prepare` makes it ready for that, and says whether it is. */
  otherwise?: { note: string; prepare?(): Promise<boolean> };
}
