import { findFork } from "../engine/find.ts";
import { policyFrom } from "../engine/policy.ts";
import { trim } from "../operations/trim/index.ts";
import { renderTrimmed } from "../views/trim.ts";
import { duration, forkName, measuring, panel, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Copy a fork, keeping only the hunks that cause its gain",
  details: [
    "It exits 4 if the fork has no proven gain, or fails a required check. Uncommitted work is included.",
    "The new fork, <name>-trim, has one commit, with your hooks and signing. It opens even if nothing was dropped.",
    "If a hook refuses that commit, the files stay uncommitted.",
    "Run the same command again to continue after Ctrl-C, or after the budget has run out.",
    "That updates <name>-trim, or opens <name>-trim-2 if you have worked in it.",
  ],
  args: { name: forkName },
  flags: {
    ...measuring,
    budget: duration("time", "How long to search before confirming the best result so far; by default 30m"),
    all: toggle("Also drop changes to tests and docs"),
    panel,
  },
  async run({ name, ...options }, session) {
    const project = await session.project();
    return trim(project, findFork(project, name ?? (await session.pickFork())), {
      ...options,
      policy: policyFrom(options),
    });
  },
  view: (trimmed, style) => renderTrimmed(trimmed, style),
});
