// A request on a mock host, and a runner that checks it out and runs the action's steps as GitHub's does.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { withApi } from "./forge-api.ts";
import { HUB, panel, repository } from "./sandbox.ts";

export const action = parse(readFileSync(join(HUB, "action.yml"), "utf8"));

export const panelWith = (max_regression) =>
  panel([
    { name: "tests", run: 'test ! -e broken && test -z "$GH_TOKEN"', required: true },
    { name: "speed", run: "cat times", format: "bench", max_regression },
  ]);
export const times = (parse, print = 100) => ({ times: `METRIC parse=${parse}ms\nMETRIC print=${print}ms\n` });
export const FILES = { "panels/default.yaml": panelWith("10%"), ...times(100) };

const BOT = { user: { login: "github-actions[bot]", type: "Bot" } };

/** The comments of request 7. A method in `refuses` gets that status. */
function commentsOn(host, isGitLab) {
  return ({ method, path, query, body: { body } }) => {
    const { comments, head, refuses } = host;
    if (refuses[method]) return [refuses[method], { message: "Resource not accessible by integration" }];
    if (body?.length > 65_536) return [422, { message: "Body is too long (maximum is 65536 characters)" }];
    if (path.endsWith("/user")) return isGitLab ? [200, { username: "ci" }] : [403, { message: "Not a user" }];
    const request = { number: 7, head: { sha: head } };
    if (path.endsWith("/team/app/pulls")) return [200, query.get("head") === "me:topic" ? [request] : []];
    if (/(pulls|merge_requests)\/7$/.test(path)) return [200, isGitLab ? { sha: head } : request];
    const [, id] = /(?:issues\/comments|\/7\/notes)\/(\d+)$/.exec(path) ?? [];
    if (id && method === (isGitLab ? "PUT" : "PATCH")) return [200, Object.assign(comments[id - 1], { body })];
    if (!/\/7\/(comments|notes)$/.test(path)) return undefined;
    if (method === "POST") {
      comments.push({ id: comments.length + 1, body, ...(isGitLab ? { author: { username: "ci" } } : BOT) });
      return [201, comments.at(-1)];
    }
    const [size, page] = [Number(query.get("per_page") ?? 30), Number(query.get("page") ?? 1)];
    return [200, comments.slice((page - 1) * size, page * size)];
  };
}

/** Runs the action's steps in a folder, and gives the exit code, the log, the summary and the report's path. */
export async function runAction(folder, given = {}) {
  const files = folder.at("../temp").write({ output: "", summary: "" });
  const defaults = Object.entries(action.inputs).map(([name, input]) => [name, input.default ?? ""]);
  const inputs = { ...Object.fromEntries(defaults), token: "made-up", ...given };
  const report = () => /^report=(.*)/m.exec(files.read("output"))?.[1] ?? "";
  const filled = (text) =>
    text.replace(/\$\{\{ (\S+) \}\}/g, (_, name) =>
      name === "steps.rank.outputs.report" ? report() : inputs[name.replace("inputs.", "")],
    );
  let [code, log] = [0, ""];
  for (const step of action.runs.steps) {
    if (code !== 0 || inputs[/^inputs\.(\w+) == ''$/.exec(step.if)[1]] !== "") continue;
    const env = {
      ...Object.fromEntries(Object.entries(step.env).map(([name, value]) => [name, filled(value)])),
      ...{ GITHUB_OUTPUT: files.at("output").path, GITHUB_STEP_SUMMARY: files.at("summary").path },
      ...{ GITHUB_ACTION_PATH: HUB, RUNNER_TEMP: files.path },
    };
    const place = folder.at(filled(step["working-directory"])).with(env);
    const ended = await place.spawn("bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", step.run).done;
    [code, log] = [ended.code, log + ended.stdout + ended.stderr];
  }
  return { code, log, summary: files.read("summary"), report: report() };
}

/** A repository with the branch `topic` checked out, as request 7. */
export async function withRequest(files, program = "gh") {
  const host = { comments: [], head: "", refuses: {} };
  const { user, requests } = await withApi(
    repository(files),
    program,
    { origin: "team" },
    commentsOn(host, program === "glab"),
  );
  const base = user.head;
  user.git("switch", "-qc", "topic");
  let jobs = 0;
  const job = (name, event, sha = "") => {
    const file = user.at(`../job-${++jobs}`).write({ "event.json": JSON.stringify(event) });
    const runner = file.at("checkout").write({});
    return runner.with({
      ...{ GITHUB_EVENT_NAME: name, GITHUB_EVENT_PATH: file.at("event.json").path, GITHUB_SHA: sha },
      ...{ GITHUB_REPOSITORY: "team/app", GITHUB_SERVER_URL: "https://github.invalid", GITHUB_RUN_ID: "5" },
      ...{ GH_HOST: undefined, GH_ENTERPRISE_TOKEN: undefined },
    });
  };
  /** Commits to the request, which the host then merges into its target. */
  const push = (changes) => {
    host.head = user.commit(changes).head;
    user.sh(`git switch -q --detach main; git merge -q --no-ff --no-edit topic
      git push -qf origin main HEAD:refs/pull/7/merge topic:refs/pull/7/head; git switch -q topic`);
  };
  const hosted = user.at("../home/hosted/team/app.git");
  /** As actions/checkout leaves it: one commit, which is detached unless it is a branch's. */
  const fetched = (runner, sha, branch = "") => {
    runner.sh(`git init -q; git remote add origin file://${hosted.path}
      git fetch -q --no-tags --depth=1 origin +${sha}:refs/remotes/${branch ? `origin/${branch}` : "pull/7/merge"}
      git checkout -q ${branch ? `-B ${branch}` : "--detach"} ${sha}`);
    return runner;
  };
  /** A job for an event on a branch, which is pushed first. */
  const onBranch = (name, branch, event = {}) => {
    user.git("push", "-qf", "--tags", "origin", branch);
    const [sha, repository] = [user.git("rev-parse", branch), { default_branch: "main" }];
    return fetched(job(name, { repository, ...event }, sha), sha, branch);
  };
  const checkOut = (ref = "merge", name = "pull_request") => {
    const [sha, merged] = [ref === "main" ? ref : `refs/pull/7/${ref}`, "refs/pull/7/merge"].map((one) =>
      hosted.git("rev-parse", one),
    );
    const request = { number: 7, title: "$(touch pwned)", base: { sha: base, ref: "main" }, head: { sha: host.head } };
    return fetched(job(name, { pull_request: request }, name === "pull_request" ? merged : sha), sha);
  };
  return { user, requests, host, base, push, checkOut, onBranch, job };
}
