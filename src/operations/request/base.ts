// The commit that a CI job's checkout is measured against. As a rule the clone is shallow, and lacks it.
import { BcError } from "../../base/errors.ts";
import type { Project } from "../../engine/project.ts";
import { Clone, noBase } from "./clone.ts";
import { type CiJob, jobIn } from "./event.ts";

/** Enough for a base such as HEAD~3. */
const STEPS_BACK = 50;

type Base = { name: string; commit: string };

async function baseInEvent(clone: Clone, job: CiJob, { env }: Project): Promise<string> {
  const { here, parents } = await clone.head();
  if (env.GITHUB_EVENT_NAME === "pull_request_target" && [env.GITHUB_SHA, job.base].includes(here))
    throw noBase(
      "On pull_request_target this checkout is the target branch, and has nothing of the request.",
      "Run the check on pull_request. The manual has a second workflow that comments on requests from forks.",
    );
  // The event's base may be older than the one that the host merged the request into.
  const isMerged = parents.length > 1 && here !== job.head && (parents[1] === job.head || here === env.GITHUB_SHA);
  const commit = job.isExact ? job.base : isMerged ? parents[0] : undefined;
  if (!commit) return clone.sharedWith(job.base, job.head || here, job.target);
  if (commit === parents[0] && !(await clone.find(commit))) await clone.fetch([here], 2).catch(() => {});
  if (!(await clone.find(commit))) await clone.fetch([commit], 1);
  return commit;
}

/** Outside CI it is the `usual` one. `tree` is what is being checked. */
export async function baseOfRequest(project: Project, tree: string, usual: () => Promise<Base>): Promise<Base> {
  const job = jobIn(project.env);
  if (!job) return usual();
  const clone = new Clone(project);
  if (job.base) return { name: job.target || "base", commit: await baseInEvent(clone, job, project) };

  // The event names no base, as for a push to another branch, or a run that was started by hand.
  const tip =
    job.trunk && ((await clone.find(`refs/remotes/origin/${job.trunk}`)) ?? (await clone.onRemote(job.trunk)));
  const { here } = await clone.head();
  const found = tip ? { name: job.trunk, commit: await clone.sharedWith(tip, here, job.trunk) } : await usual();
  if (found.commit !== tree) return found;
  throw noBase(
    "This job has no base, and a commit cannot be checked against itself.",
    "Check out the request, or name a baseline such as HEAD~1 or a tag with --base <ref>.",
  );
}

/** The commit that `--base` names. A CI job fetches one that the `usual` look-up does not find. */
export async function baseNamed(project: Project, ref: string, usual: () => Promise<string>): Promise<string> {
  try {
    return await usual();
  } catch (error) {
    if (!(error instanceof BcError) || !jobIn(project.env)) throw error;
    const clone = new Clone(project);
    const [, name = "", steps = ""] = /^([^~^]*)(.*)/.exec(ref) ?? [];
    const start = /^[0-9a-f]{40,64}$/.test(name) ? name : ((await clone.find(name)) ?? (await clone.onRemote(name)));
    if (start) await clone.fetch([start], steps ? STEPS_BACK : 1);
    const commit = start && (await clone.find(start + steps));
    if (!commit) throw error;
    return commit;
  }
}
