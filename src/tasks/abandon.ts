import { dryRun, forkName, required, text } from "../cli/fields.ts";
import { defineTask } from "../cli/task.ts";
import { abandon } from "../engine/abandon.ts";
import { findFork } from "../engine/find.ts";
import { renderAbandoned } from "../views/forks.ts";

export default defineTask({
  description: "Archive a fork, keeping its branch and its work",
  args: { name: required(forkName) },
  flags: { reason: text("text", "Why it lost"), dryRun },
  async run({ name, reason, dryRun }, session) {
    const project = await session.project();
    return abandon(project, findFork(project, name), reason, dryRun);
  },
  view: renderAbandoned,
});
