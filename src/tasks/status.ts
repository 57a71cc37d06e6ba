import { toggle } from "../cli/fields.ts";
import { defineTask } from "../cli/task.ts";
import { statusOf } from "../engine/status.ts";
import { renderStatus } from "../views/status.ts";

export default defineTask({
  description: "Show each fork's score, state and place",
  flags: { all: toggle("Merged and abandoned forks too") },
  run: async ({ all }, session) => statusOf(await session.project({ brief: !all && !session.json }), all),
  view: renderStatus,
});
