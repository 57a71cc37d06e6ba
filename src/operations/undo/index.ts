// Taking back the last merge, ship, abandon or clean: `bc:undo`.

export { recoverUndo, type Undone, undo } from "./undo.ts";
