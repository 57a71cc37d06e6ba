import { rollBack } from "../operations/rollback/index.ts";
import { renderRollback } from "../views/forks.ts";
import { noSetup, required, text } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Open a fork with the files of an earlier audit",
  details: [
    "It audits those files again, with the pinned files of that time, and says whether the results still match.",
    "They match if each score is within its noise, and the same share of tests passes.",
    "No branch is reset. Merging the fork restores the files in a new commit, and keeps what was committed since",
    "the rollback began. The fork competes in a ranking only when you name it.",
  ],
  args: { audit: required(text("audit-id", "The audit to return to; bc:timeline shows the ids", "audits")) },
  flags: {
    reason: text("text", "Why you are rolling back"),
    commit: text("ref", "The commit, for an audit that names none"),
    noSetup,
  },
  run: async ({ audit, ...options }, session) => rollBack(await session.project(), audit, options),
  view: renderRollback,
});
