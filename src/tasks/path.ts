import { forkName, required } from "../cli/fields.ts";
import { defineTask } from "../cli/task.ts";
import { findFork, folderOf, lookUpFork } from "../engine/find.ts";

export default defineTask({
  description: "Print a fork's folder, for cd",
  args: { name: required(forkName) },
  async run({ name }, session) {
    const project = await session.project({ brief: true });
    if (lookUpFork(project, name)?.status !== "active") project.ledger.reload();
    const fork = findFork(project, name);
    return { name: fork.name, branch: fork.branch, path: folderOf(fork) };
  },
  view: ({ path }) => path,
});
