import { findFork } from "../engine/find.ts";
import { setUpFork } from "../operations/fork/index.ts";
import { renderReady } from "../views/forks.ts";
import { forkName, required } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Install a fork's dependencies, or run its setup script",
  args: { name: required(forkName) },
  async run({ name }, session) {
    const project = await session.project();
    return setUpFork(project, findFork(project, name), true);
  },
  view: (fork, style) =>
    renderReady(fork, style, `${fork.branch} ${fork.setup.length > 0 ? "is set up" : "needs no setup"}`),
});
