// Moving a branch on to a new commit, and its checkout with it, uncommitted work and all. `bc:update` and `bc:undo` share it.

export { advance, recoverAdvance } from "./advance.ts";
export { type Advance, planCheckout, refuseWithoutIdentity } from "./plan.ts";
