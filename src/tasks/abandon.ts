import { findFork } from "../engine/find.ts";
import { abandon } from "../operations/archive/index.ts";
import { renderAbandoned } from "../views/forks.ts";
import { dryRun, forkName, required, text } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Archive a fork, keeping its branch and its work",
  args: { name: required(forkName) },
  flags: { reason: text("text", "Why you gave it up, for the timeline"), dryRun },
  async run({ name, reason, dryRun }, session) {
    const project = await session.project();
    return abandon(project, findFork(project, name), reason, dryRun);
  },
  view: renderAbandoned,
});
