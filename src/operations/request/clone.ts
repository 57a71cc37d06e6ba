// A CI job's clone, which fetches no more history than a question needs.
import { BcError, isSetback } from "../../base/errors.ts";
import type { Project } from "../../engine/project.ts";
import type { Git } from "../../git/git.ts";
import { mergeBase, resolveCommit } from "../../git/refs.ts";
import { fetchCommits, findRemoteRefs } from "../../git/remotes/remote.ts";

/** How far back to look for a common ancestor, in turn. The last is git's word for everything. */
const DEPTHS = [50, 1000, 2 ** 31 - 1];

const HINT = "Check out with fetch-depth: 0 (on GitLab, GIT_DEPTH: 0), or name the baseline with --base <ref>.";

export const noBase = (why: string, hint = HINT): BcError =>
  new BcError("no-baseline", `${why} Nothing was judged.`, hint);

function unfetched(error: unknown): never {
  throw isSetback(error) ? noBase(`The base of this request could not be fetched. ${error.message}\n`) : error;
}

export class Clone {
  private readonly git: Git;
  private readonly signal: AbortSignal;

  constructor({ git, repository, signal }: Project) {
    this.git = git.at(repository.here);
    this.signal = signal;
  }

  find(name: string): Promise<string | undefined> {
    return resolveCommit(this.git, name);
  }

  /** A shallow clone hides a commit's parents from everything but its own text. */
  async head(): Promise<{ here: string; parents: string[] }> {
    const here = await this.git.run(["rev-parse", "HEAD"]);
    const [header = ""] = (await this.git.run(["cat-file", "commit", here])).split("\n\n");
    return { here, parents: header.match(/(?<=^parent )\w+/gm) ?? [] };
  }

  /** The id of the remote's branch or tag with this name. */
  async onRemote(name: string): Promise<string | undefined> {
    const refs = [name, `refs/heads/${name}`, `refs/heads/${name.replace(/^origin\//, "")}`, `refs/tags/${name}`];
    const found = await findRemoteRefs(this.git, "origin", refs, this.signal).catch(unfetched);
    return refs.map((ref) => found.get(ref)).find(Boolean);
  }

  /** A whole clone stays whole. */
  async fetch(commits: string[], depth: number): Promise<void> {
    const isShallow = (await this.git.find(["rev-parse", "--is-shallow-repository"])) === "true";
    await fetchCommits(this.git, "origin", commits, isShallow ? depth : undefined, this.signal).catch(unfetched);
  }

  /** The checkout's common ancestor with `tip`, of the branch `name`. `head` is its last commit that the remote has. */
  async sharedWith(tip: string, head: string, name: string): Promise<string> {
    for (const depth of [0, ...DEPTHS]) {
      if (depth) await this.fetch([tip, head], depth);
      const shared = await mergeBase(this.git, "HEAD", tip);
      if (shared) return shared;
    }
    throw noBase(`This checkout has no common ancestor with ${name || "its base"}.`);
  }
}
