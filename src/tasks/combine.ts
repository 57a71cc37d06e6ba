import { usageError } from "../base/errors.ts";
import { findFork } from "../engine/find.ts";
import { policyFrom } from "../engine/policy.ts";
import { combine } from "../operations/combine/index.ts";
import { readyWorker, runInFork } from "../operations/race/index.ts";
import { renderCombined } from "../views/combine.ts";
import { duration, list, measuring, panel, required, text } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Open a fork with the work of several, and rank it against them",
  details: [
    "Uncommitted work is included. The new fork is measured against the latest of the forks' baselines.",
    "Running it again only ranks, unless one of the forks has changed. Then it opens another, such as a+b-2.",
    "A conflict exits 3 and changes nothing, unless --run or --agent resolves it.",
    "That command runs in the new fork during a git merge, once for each fork that conflicts, and need not commit.",
    "$BC_CONFLICTS has one file on each line, and $BC_PROMPT is the path of a prompt with the forks' hypotheses.",
    "If the command fails or leaves a conflict, the task exits 3 and archives the new fork.",
  ],
  args: { forks: required(list("forks", "Two or more forks, by name or branch", "forks")) },
  flags: {
    name: text("new", "The new fork's name; by default theirs, joined by +"),
    run: text("command", "A shell command that resolves conflicts; $BC_CONFLICTS lists the files"),
    agent: text("preset", "A coding agent that resolves conflicts, such as claude or claude:<model>"),
    timeout: duration("time", "How long resolving may take; by default an hour for an agent"),
    panel,
    ...measuring,
  },
  async run({ forks: names, run, agent, timeout: timeoutMs, ...options }, session) {
    if (names.length < 2) throw usageError("It takes at least two forks to combine.", "");
    if (run && agent) throw usageError("Give either --run or --agent, not both.", "");
    const project = await session.project();
    const forks = names.map((name) => findFork(project, name));
    const worker = run ? readyWorker(project, { run }) : agent ? readyWorker(project, { agent }) : undefined;
    return combine(project, forks, {
      ...options,
      policy: policyFrom(options),
      resolver: worker && ((fork, job) => runInFork(project, fork, worker, { ...job, timeoutMs })),
    });
  },
  view: renderCombined,
});
