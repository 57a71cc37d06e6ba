import { prune } from "../operations/upkeep/index.ts";
import { dryRun } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "A step of bc:ship: remove leftovers",
  step: "after",
  flags: { dryRun },
  run: async ({ dryRun }, session) => dryRun || prune(await session.project(), false),
  view: () => "",
});
