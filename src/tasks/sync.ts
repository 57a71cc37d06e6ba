import { sync } from "../operations/sync/index.ts";
import { renderSynced } from "../views/upkeep.ts";
import { text } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Exchange results, history and fork branches with a git remote",
  args: { remote: text("remote", "The remote; by default origin") },
  run: async ({ remote }, session) => sync(await session.project(), remote),
  view: renderSynced,
});
