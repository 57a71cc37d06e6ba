import { usageError } from "../base/errors.ts";
import { applyFork, planFork, refuseTaken, setUpFork } from "../operations/fork/index.ts";
import { renderReady } from "../views/forks.ts";
import { choice, noSetup, text, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Give an approach its own branch and worktree",
  details: [
    "A name is one word of up to 100 characters. A phrase becomes the hypothesis, and gives a name of up to five",
    'words: "fix the memory leak in metrics" makes the branch bc/memory-leak-metrics.',
    "--track sets no upstream, because mise-bc never writes to git's config.",
  ],
  args: { name: text("name", "The fork's name, or a phrase to make a name from") },
  flags: {
    hypothesis: text("text", "What this approach should achieve"),
    from: text("ref", "Start from this branch, fork or commit", "forks"),
    group: text("group", "A name for forks that compete with each other"),
    type: choice("type", ["feat", "fix", "refactor", "chore"], "Name the branch <type>/<date>-<name>"),
    track: text("branch", "Use an existing branch, such as x or origin/x, or a pull request, such as pr:123"),
    carry: toggle("Copy uncommitted changes into the fork"),
    setup: toggle("Install dependencies even for code from a remote, which may run its scripts"),
    noSetup,
  },
  async run(options, session) {
    const { name, track, from, type, setup, noSetup } = options;
    if (name === undefined && !track) throw usageError("<name> is missing.", "");
    if (track && (name !== undefined || from || type))
      throw usageError("--track takes its name and start from the branch.", "Leave out the name, --from and --type.");
    if (setup && noSetup) throw usageError("--setup and --no-setup contradict each other.", "");
    const project = await session.project();
    const plan = await planFork(project, options);
    const { event } = plan;
    let fork = project.ledger.history.activeForks.find(
      ({ id, branch }) => project.resumed.has(id) && branch === event.branch,
    );
    if (!fork) {
      refuseTaken(project, plan);
      const isUnexplained = !options.hypothesis && event.hypothesis === event.name && !session.json;
      if (isUnexplained)
        event.hypothesis = (await session.ask(`What should ${event.name} achieve? (Enter to skip) `)) || event.name;
      fork = await applyFork(project, plan);
    }
    return setUpFork(project, fork, noSetup ? false : setup || undefined);
  },
  view: (fork, style) => renderReady(fork, style, `Forked ${fork.branch} from ${fork.forked_from}`),
});
