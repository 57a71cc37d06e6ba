// The pull or merge request that a check runs for: its base, the base's panel, and its one comment.

export { baseNamed, baseOfRequest } from "./base.ts";
export { type Posted, postComment } from "./comment.ts";
export { panelOfBase } from "./panel.ts";
