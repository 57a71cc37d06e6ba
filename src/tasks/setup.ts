import { forkName, required } from "../cli/fields.ts";
import { defineTask } from "../cli/task.ts";
import { findFork } from "../engine/find.ts";
import { setUpFork } from "../engine/setup.ts";
import { renderReady } from "../views/forks.ts";

export default defineTask({
  description: "Run a fork's setup, again or for the first time",
  args: { name: required(forkName) },
  async run({ name }, session) {
    const project = await session.project();
    return setUpFork(project, findFork(project, name), true);
  },
  view: (fork, style) =>
    renderReady(fork, style, `${fork.branch} ${fork.setup.length > 0 ? "is set up" : "needs no setup"}`),
});
