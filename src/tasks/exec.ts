import { usageError } from "../base/errors.ts";
import { findFork } from "../engine/find.ts";
import { execIn, runnableForks } from "../operations/fork/index.ts";
import { forkName, list, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Run a command in a fork, with the fork's environment",
  details: ["It passes on the command's exit code. With --json, the command's output goes to stderr."],
  args: {
    name: forkName,
    command: { ...list("command", "The command; by default the fork's scripts/run"), rest: true },
  },
  flags: { all: toggle("Run it in every active fork, one after another") },
  async run({ name, command, all }, session) {
    const named = all ? name : (name ?? (await session.pickFork()));
    if (command[0] === "") throw usageError("The command is empty.", "If it is a variable such as $EDITOR, set it.");
    const project = await session.project();
    const stdout = session.json ? 2 : 1;
    if (all) return execIn(project, runnableForks(project), name === undefined ? [] : [name, ...command], stdout);
    return execIn(project, [findFork(project, named ?? "")], command, stdout);
  },
  view: () => "",
  exitCode: ({ exit_code }) => exit_code,
});
