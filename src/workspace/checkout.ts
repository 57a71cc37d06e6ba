import type { Environment } from "../base/context.ts";

/** A candidate's files, set up and ready to be judged. */
export interface Checkout {
  /** The candidate's name, for progress lines. */
  name: string;
  folder: string;
  /** False in a user's own checkout, where nothing may be deleted. */
  disposable: boolean;
  env: Environment;
  /** A folder outside it, for the judges' input and output files. */
  temporary: string;
  logs: string;
}
