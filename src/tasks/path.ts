import { forkName, required } from "../cli/fields.ts";
import { defineTask } from "../cli/task.ts";
import { findFork, folderOf } from "../engine/find.ts";

export default defineTask({
  description: "Print a fork's folder, for cd",
  args: { name: required(forkName) },
  async run({ name }, session) {
    const fork = findFork(await session.project(), name);
    return { name: fork.name, branch: fork.branch, path: folderOf(fork) };
  },
  view: ({ path }) => path,
});
