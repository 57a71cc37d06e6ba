import { statusOf } from "../operations/status/index.ts";
import { renderStatus } from "../views/status.ts";
import { toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Show each fork's score, state and place",
  flags: { all: toggle("Merged and abandoned forks too") },
  run: async ({ all }, session) => statusOf(await session.project({ openForksOnly: !all && !session.json }), all),
  view: renderStatus,
});
