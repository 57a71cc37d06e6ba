// Giving a repository the tasks, by an include or a vendored copy: `bc:init`.

export type { Hub } from "./hub.ts";
export { type Initialised, init } from "./init.ts";
