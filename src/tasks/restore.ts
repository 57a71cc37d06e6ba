import { findFork } from "../engine/find.ts";
import { restore } from "../operations/archive/index.ts";
import { setUpFork } from "../operations/fork/index.ts";
import { renderReady } from "../views/forks.ts";
import { noSetup, required, text } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Bring an archived fork back, with its uncommitted files",
  args: { name: required(text("name", "The fork, by name or branch", "archived")) },
  flags: { noSetup },
  async run({ name, noSetup }, session) {
    const project = await session.project();
    const { fork, already, unpacked } = await restore(project, findFork(project, name));
    return { ...(await setUpFork(project, fork, unpacked && !noSetup ? undefined : false)), already };
  },
  view: (fork, style) =>
    renderReady(fork, style, fork.already ? `${fork.branch} is already active` : `Restored ${fork.branch}`),
});
