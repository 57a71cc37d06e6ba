import { undo } from "../operations/undo/index.ts";
import { renderUndone } from "../views/moves.ts";
import { dryRun, noSetup } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Undo the last merge, ship, abandon or clean",
  details: [
    "A merge is reverted by a new commit, so this is safe after a push. The winner and the losers become active.",
    "Archived forks and deleted branches come back. Purged files do not. Run it again to undo the action before.",
    "If later commits changed the same lines, it exits 3 and prints a git revert to run before you try again.",
  ],
  flags: { dryRun, noSetup },
  run: async (options, session) => undo(await session.project(), options),
  view: renderUndone,
});
