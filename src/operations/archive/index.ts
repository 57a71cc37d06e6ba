// Closing a fork without losing anything, and bringing it back: `bc:abandon` and `bc:restore`.

export { type Abandoned, abandon, abandonEvent } from "./abandon.ts";
export { type Archived, archiveFork, archiveOrLeave, partsOf, recoverArchive } from "./archive.ts";
export { landingOf } from "./landed.ts";
export { obstacleTo } from "./ready.ts";
export { recoverRestore, restore } from "./restore.ts";
