// Finding the part of a fork's diff that earns its gain: `bc:trim`, and `--trim` on `bc:ship` and `bc:race`.
// `diff/` takes the diff apart, `search/` is pure and says what to try, and the files here run the judges.

export { type Hunk, hunksBetween, treeWith } from "./diff/hunks.ts";
export { exemptionOf, isLockfile, unitsOf } from "./diff/units.ts";
export { type HunkReport, textOf } from "./report.ts";
export type { Unit } from "./search/reduce.ts";
export { type Memory, OutOfBudget, search } from "./search/search.ts";
export { isOneWinner, type ShippedTrimmed, shipTrimmed } from "./ship.ts";
export { type Trimmed, trim } from "./trim.ts";
