import type { Git } from "../git.ts";

/** The name under which a clone's origin serves exactly its files: a release's tag, else its commit. Or why there is none. */
export async function publishedAs(git: Git): Promise<{ ref: string } | { why: string }> {
  if (await git.run(["status", "--porcelain", "--untracked-files=no"])) return { why: "it has uncommitted changes" };
  const first = (...filter: string[]): Promise<string> =>
    git.run(["for-each-ref", "--count=1", "--sort=-version:refname", "--format=%(refname:lstrip=2)", ...filter]);
  const tag = await first("--points-at=HEAD", "refs/tags/v[0-9]*");
  if (tag) return { ref: tag };
  const isFetched = await first("--contains=HEAD", "refs/remotes/origin/");
  return isFetched ? { ref: await git.run(["rev-parse", "HEAD"]) } : { why: "its last commit is not there" };
}
