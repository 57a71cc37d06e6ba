import { usageError } from "../base/errors.ts";
import { findFork } from "../engine/find.ts";
import { combine } from "../operations/combine/index.ts";
import { renderCombined } from "../views/combine.ts";
import { list, measuring, panel, required, text } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Open a fork with the work of several, and rank it against them",
  details: "Uncommitted work is included. A conflict exits 3 and changes nothing.",
  args: { forks: required(list("forks", "Two or more forks, by name or branch", "forks")) },
  flags: { name: text("new", "The new fork's name; by default theirs, joined by +"), panel, ...measuring },
  async run({ forks: names, ...options }, session) {
    if (names.length < 2) throw usageError("It takes at least two forks to combine.", "");
    const project = await session.project();
    const forks = names.map((name) => findFork(project, name));
    return combine(project, forks, options);
  },
  view: renderCombined,
});
