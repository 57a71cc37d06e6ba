import { usageError } from "../base/errors.ts";
import { findFork, forkHere } from "../engine/find.ts";
import type { Project } from "../engine/project.ts";
import type { Fork } from "../ledger/journal/history.ts";
import { planRequest, sendRequest } from "../operations/pr/index.ts";
import { renderRequested } from "../views/moves.ts";
import { requestText } from "../views/request.ts";
import { dryRun, text, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

function lastWinner({ ledger: { history } }: Project): Fork | undefined {
  const last = history.comparisons.at(-1);
  return history.activeForks.find(({ id }) =>
    last?.entries.some(({ name, fork }) => name === last.winner && fork === id),
  );
}

export default defineTask({
  description: "Push a fork, and open a pull request with its findings",
  details: [
    "Commit your work and run bc:rank first, since the description takes its findings from current results.",
    "It uses gh or glab. With neither, it pushes and prints the description.",
    "Running it again updates the same request, and keeps what people wrote around its own text.",
    "After a rebase it replaces the pushed commits, if all are yours and the remote's branch has not moved since.",
    "With a remote named upstream, it opens the request there, and pushes to remote.pushDefault or origin.",
  ],
  args: { name: text("name", "The fork; by default the one you are in, else the last comparison's winner", "forks") },
  flags: { draft: toggle("Open it as a draft"), dryRun },
  async run({ name, ...options }, session) {
    const project = await session.project();
    const obvious = name === undefined && (forkHere(project) ?? lastWinner(project));
    const missing = usageError("<name> is missing.", "No open fork won the last comparison, so name one.");
    const plan = await planRequest(project, obvious || findFork(project, name ?? (await session.pickFork(missing))));
    return sendRequest(project, plan, session.reword(requestText(plan.evidence)), options);
  },
  view: renderRequested,
});
