import { text } from "../cli/fields.ts";
import { defineTask } from "../cli/task.ts";
import { sync } from "../engine/sync.ts";
import { renderSynced } from "../views/upkeep.ts";

export default defineTask({
  description: "Exchange history, audits and fork branches with a remote",
  args: { remote: text("remote", "By default origin") },
  run: async ({ remote }, session) => sync(await session.project(), remote),
  view: renderSynced,
});
