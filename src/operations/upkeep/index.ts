// Keeping the record and the disk in order: `bc:clean`, `bc:doctor`, and recovery after a crash.

export { applyClean, type Cleaned, describeClean, planClean } from "./clean.ts";
export { type Diagnosis, diagnose } from "./doctor.ts";
export { prune } from "./prune.ts";
export { recover } from "./recover.ts";
