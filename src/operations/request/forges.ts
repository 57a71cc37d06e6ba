// Where GitHub's and GitLab's APIs keep a request's comments. Both are reached by their program's `api` command.
import { asText, fields } from "../../base/disk/lenient.ts";
import type { Request } from "./event.ts";

export interface Commenter {
  request(job: Request): string;
  comments(job: Request): string;
  comment(job: Request, id: string): string;
  updates: "PATCH" | "PUT";
  /** Prints the request of the current branch as JSON. */
  view: string[];
  /** What lets a job comment. */
  permission: string;
}

const issue = ({ project, number }: Request): string => `repos/${project}/issues/${number}`;

const mergeRequest = ({ project, number }: Request): string =>
  `projects/${encodeURIComponent(project)}/merge_requests/${number}`;

export const FORGES: Record<Request["program"], Commenter> = {
  gh: {
    request: ({ project, number }) => `repos/${project}/pulls/${number}`,
    comments: (job) => `${issue(job)}/comments`,
    comment: ({ project }, id) => `repos/${project}/issues/comments/${id}`,
    updates: "PATCH",
    view: ["pr", "view", "--json", "url"],
    permission: "A job needs the permission pull-requests: write, which one for a request from a fork never gets.",
  },
  glab: {
    request: mergeRequest,
    comments: (job) => `${mergeRequest(job)}/notes`,
    comment: (job, id) => `${mergeRequest(job)}/notes/${id}`,
    updates: "PUT",
    view: ["mr", "view", "--output", "json"],
    permission: "A job needs GITLAB_TOKEN, with the api scope. Its own token cannot comment.",
  },
};

// Each has the fields of both hosts, and those of the other one read as empty.

export const userSchema = fields({ login: asText, username: asText, type: asText });

export const commentSchema = fields({ id: asText, body: asText, user: userSchema, author: userSchema });

export const requestSchema = fields({
  number: asText,
  url: asText,
  web_url: asText,
  sha: asText,
  head: fields({ sha: asText }),
});
