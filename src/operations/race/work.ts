import { oneLine } from "../../base/words.ts";
import { folderOf } from "../../engine/find.ts";
import type { Project } from "../../engine/project.ts";
import { commitAll, toolCommit } from "../../git/commits.ts";
import { keep } from "../../git/refs.ts";
import { listChanges } from "../../git/status.ts";
import { workingTree } from "../../git/trees.ts";
import type { Fork } from "../../ledger/journal/history.ts";

async function commitWork(project: Project, fork: Fork): Promise<string> {
  const git = project.git.at(folderOf(fork));
  const head = await git.run(["rev-parse", "HEAD"]);
  if ((await listChanges(git)).length === 0) return head;
  // Taken first, since a hook that refuses may have edited the files.
  const tree = await workingTree(git, head);
  const message = `${fork.name}: ${oneLine(fork.made.hypothesis)}`;
  const refusal = await commitAll(git, message);
  if (refusal === undefined) return git.run(["rev-parse", "HEAD"]);
  project.report.warn(`The changes of ${fork.name} could not be committed, and are judged as they are:\n${refusal}`);
  return toolCommit(git, tree, [head], message);
}

/** Commits what an attempt left in its fork, and gives a commit of those files that `git gc` will keep. */
export async function keepWork(project: Project, fork: Fork): Promise<string> {
  const commit = await commitWork(project, fork);
  await keep(project.git, { [`attempts/${fork.id}`]: commit });
  return commit;
}
