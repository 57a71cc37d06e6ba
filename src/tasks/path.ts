import { findFork, folderOf, lookUpFork } from "../engine/find.ts";
import { forkName, required } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Print the path of a fork's folder",
  args: { name: required(forkName) },
  async run({ name }, session) {
    const project = await session.project({ openForksOnly: true });
    if (lookUpFork(project, name)?.status !== "active") project.ledger.reload();
    const fork = findFork(project, name);
    return { name: fork.name, branch: fork.branch, path: folderOf(fork) };
  },
  view: ({ path }) => path,
});
