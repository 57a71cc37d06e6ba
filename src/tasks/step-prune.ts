import { dryRun } from "../cli/fields.ts";
import { defineTask } from "../cli/task.ts";
import { prune } from "../engine/prune.ts";

export default defineTask({
  description: "A step of bc:ship: remove leftovers",
  step: "after",
  flags: { dryRun },
  run: async ({ dryRun }, session) => dryRun || prune(await session.project(), false),
  view: () => "",
});
