// Opening a fork and working in it: `bc:fork`, `bc:setup` and `bc:exec`.

export { applyFork, recoverFork } from "./apply.ts";
export { advanceDerived, freeName, openDerived, refuseAsParent } from "./derive.ts";
export { execIn, runnableForks } from "./exec.ts";
export { folderFor, planFork, today } from "./plan.ts";
export { populateFork } from "./populate.ts";
export { type ReadyFork, setUpFork, setupFailureOf } from "./setup.ts";
export { refuseTaken } from "./taken.ts";
export { walkersInto } from "./walkers.ts";
