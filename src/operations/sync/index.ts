// Exchanging history and fork branches with a remote: `bc:sync`.

export { type Synced, sync } from "./sync.ts";
