// What a CI system says of the request that its job is for.
import type { Environment } from "../../base/context.ts";
import { tryJson } from "../../base/disk/decode.ts";
import { readText } from "../../base/disk/files.ts";
import { anything, asText, fields } from "../../base/disk/lenient.ts";

/** A request to comment on. What is not known is empty. */
export interface Request {
  program: "gh" | "glab";
  host: string;
  project: string;
  number: string;
  /** Its last commit when the job began. */
  head: string;
  /** The job's page. */
  url: string;
}

export interface CiJob extends Request {
  /** The default branch. */
  trunk: string;
  /** The target branch, and a commit of it. */
  target: string;
  base: string;
  /** `base` is where the change starts, and not merely the target's tip. */
  isExact: boolean;
  /** As `owner:branch`, where the number has to be looked up. */
  source: string;
}

const end = fields({ sha: asText, ref: asText });

const githubEvent = fields({
  number: asText,
  issue: fields({ number: asText, pull_request: anything }),
  pull_request: fields({ number: asText, base: end, head: end }),
  merge_group: fields({ base_sha: asText, base_ref: asText }),
  workflow_run: fields({
    head_sha: asText,
    head_branch: asText,
    html_url: asText,
    head_repository: fields({ owner: fields({ login: asText }) }),
  }),
  before: asText,
  ref: asText,
  repository: fields({ full_name: asText, default_branch: asText }),
});

/** A new branch's "before" is all zeros. */
const commitIn = (text = ""): string => (/^(?!0+$)[0-9a-f]{40,64}$/.test(text) ? text : "");

const hostOf = (url = ""): string => (URL.canParse(url) ? new URL(url).host : "");

function onGitHub(env: Environment, file: string): CiJob {
  const event = githubEvent.parse(tryJson(readText(file) ?? ""));
  const { pull_request: request, merge_group: queued, workflow_run: run } = event;
  const project = env.GITHUB_REPOSITORY || event.repository.full_name;
  const { GITHUB_SERVER_URL: server, GITHUB_RUN_ID: id } = env;
  const trunk = event.repository.default_branch;
  return {
    program: "gh",
    host: env.GH_HOST || hostOf(server),
    project,
    number: request.number || event.number || (event.issue.pull_request ? event.issue.number : ""),
    head: commitIn(request.head.sha || run.head_sha),
    trunk,
    target: (request.base.ref || queued.base_ref || event.ref).replace(/^refs\/(heads|tags)\//, ""),
    base: commitIn(request.base.sha || queued.base_sha || (event.ref === `refs/heads/${trunk}` ? event.before : "")),
    isExact: !request.base.sha,
    source: run.head_branch && `${run.head_repository.owner.login}:${run.head_branch}`,
    url: run.html_url || (server && id ? `${server}/${project}/actions/runs/${id}` : ""),
  };
}

function onGitLab(env: Environment, number: string): CiJob {
  // Only a merged results pipeline has these two.
  const { CI_MERGE_REQUEST_SOURCE_BRANCH_SHA: head, CI_MERGE_REQUEST_TARGET_BRANCH_SHA: tip } = env;
  return {
    program: "glab",
    host: env.GITLAB_HOST ? "" : hostOf(env.CI_SERVER_URL),
    project: env.CI_MERGE_REQUEST_PROJECT_ID ?? env.CI_PROJECT_ID ?? "",
    number,
    head: commitIn(head || env.CI_COMMIT_SHA),
    trunk: env.CI_DEFAULT_BRANCH ?? "",
    target: env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME ?? "",
    base: commitIn(tip || env.CI_MERGE_REQUEST_DIFF_BASE_SHA),
    isExact: !tip,
    source: "",
    url: env.CI_PIPELINE_URL ?? "",
  };
}

export function jobIn(env: Environment): CiJob | undefined {
  if (env.CI_MERGE_REQUEST_IID) return onGitLab(env, env.CI_MERGE_REQUEST_IID);
  return env.GITHUB_EVENT_PATH ? onGitHub(env, env.GITHUB_EVENT_PATH) : undefined;
}
