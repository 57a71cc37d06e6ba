import { init } from "../operations/install/index.ts";
import { renderInitialised } from "../views/upkeep.ts";
import { text, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Add the tasks to this repository, and list its tests and benchmarks in panels/",
  details: [
    "It edits the mise config at the root of the main checkout, and keeps your comments and your own task folders.",
    "An earlier include of mise-bc is replaced where it stands. An existing panel or SKILL.md is never replaced.",
    "Without --hub it includes the copy that is running, unless the repository has the tasks already.",
    "A clone is included by its origin's URL, without credentials, and pinned to its release tag or commit.",
    "If it has no such URL, or has changes that the origin lacks, its path is used.",
    "A URL may start with https://, ssh:// or git@host:. Run mise trust after a new config file has been made.",
    "--skill writes to .claude/skills/mise-bc/ and .agents/skills/mise-bc/.",
    "--outside sets BC_WORKTREE_DIR to ../{repo}.forks/{name} in the mise config, which also applies without mise.",
  ],
  flags: {
    hub: text("url-or-path", "Where to get mise-bc: a clone, an installed package, or a git URL with an optional #tag"),
    vendor: toggle("Copy the built tasks in, for offline use; run it again to update them"),
    outside: toggle("Put new forks beside the repository, where the project's tools do not find them"),
    skill: toggle("Write a SKILL.md that teaches coding agents to fork, rank and ship"),
    panel: text("panel", "Write panels/<panel>.yaml instead of panels/default.yaml"),
  },
  run: async (options, session) =>
    init(await session.project(), session.hub, { ...options, throughMise: session.throughMise }),
  view: renderInitialised,
});
