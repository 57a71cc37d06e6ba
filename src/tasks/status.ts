import { statusOf } from "../operations/status/index.ts";
import { renderStatus } from "../views/status.ts";
import { toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Show each fork's score and state",
  details: [
    "A score is stale if the files or the panel have changed since. In JSON it stays in score, with stale: true.",
  ],
  flags: { all: toggle("Include merged and abandoned forks") },
  run: async ({ all }, session) => statusOf(await session.project({ openForksOnly: !all && !session.json }), all),
  view: renderStatus,
});
