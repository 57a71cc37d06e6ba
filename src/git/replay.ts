import { BcError } from "../base/errors.ts";
import { toolCommit } from "./commits.ts";
import type { Git } from "./git.ts";
import { mergeTrees, treeOf } from "./trees.ts";

/** `onto` with the change from `from` to `to`. Before 2.40, git's own merge cannot be told its base. */
export async function applyChange(git: Git, from: string, to: string, onto: string): ReturnType<typeof mergeTrees> {
  const wrap = async (tree: string, ...parents: string[]): Promise<string> =>
    toolCommit(git, await treeOf(git, tree), parents, "Preview");
  const base = await wrap(from);
  return mergeTrees(git, await wrap(onto, base), await wrap(to, base));
}

export interface Replay {
  tree: string;
  conflicts: string[];
  /** Each commit that still changes something, oldest first, with its new files. */
  picks: { commit: string; tree: string }[];
}

/** What `git rebase` would make of the commits in `range`, found with no checkout. It stops at the first conflict. */
export async function planReplay(git: Git, range: string, onto: string): Promise<Replay> {
  const list = ["rev-list", "--reverse", "--topo-order", "--no-merges", "--cherry-pick", "--right-only", range, "--"];
  const replay: Replay = { tree: await treeOf(git, onto), conflicts: [], picks: [] };
  for (const commit of await git.lines(list)) {
    const { tree, conflicts } = await applyChange(git, `${commit}^`, commit, replay.tree);
    if (conflicts.length > 0) return { ...replay, conflicts };
    const wasEmpty = tree === replay.tree && (await treeOf(git, commit)) === (await treeOf(git, `${commit}^`));
    if (tree !== replay.tree || wasEmpty) replay.picks.push({ commit, tree });
    replay.tree = tree;
  }
  return replay;
}

/** Makes the commits, with their authors and messages, signed if the user signs. It moves no branch. */
export async function commitReplay(git: Git, picks: Replay["picks"], onto: string): Promise<string> {
  const sign = (await git.find(["config", "--type=bool", "commit.gpgSign"])) === "true" ? ["-S"] : [];
  const format = ["--no-commit-header", "--encoding=UTF-8", "--date=raw", "--format=%an%x00%ae%x00%ad%x00%B"];
  let parent = onto;
  for (const { commit, tree } of picks) {
    const [name, email, date, message] = (await git.run(["rev-list", "-1", ...format, commit, "--"])).split("\0");
    const made = await git
      .withEnv({ GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: `@${date}` })
      .withConfig("i18n.commitEncoding=UTF-8")
      .attempt(["commit-tree", ...sign, "-p", parent, tree], { input: message });
    if (made.code !== 0)
      throw new BcError("commit-failed", `git could not make the commit:\n${made.stderr}`, "Mend what it reports.");
    parent = made.stdout.trim();
  }
  return parent;
}

export const countCommits = async (git: Git, range: string, ...options: string[]): Promise<number> =>
  Number(await git.run(["rev-list", "--count", ...options, range, "--"]));

/** The commit up to `tip` that `git revert` made of `commit`, if any. */
export async function findRevert(git: Git, commit: string, tip: string): Promise<string | undefined> {
  return (await git.lines(["rev-list", "-1", `--grep=^This reverts commit ${commit}`, `${commit}..${tip}`, "--"]))[0];
}
