// The manual's workflows, run as they are written.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import picomatch from "picomatch";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { FILES, runAction, times, withRequest } from "../support/request.ts";
import { HUB, lacks, repository } from "../support/sandbox.ts";

const read = (file) => readFileSync(join(HUB, file), "utf8");
const recipes = (page) => [...read(page).matchAll(/^```yaml\n(.*?)^```/gms)].map(([, text]) => text);
const [SINGLE, PARTS, MEASURE, COMMENT, GITLAB] = recipes("docs/pull-requests.md");

/** Runs a job's steps, and gives its exit code. `artifacts` has each one's files, as GitHub keeps them. */
async function runJob({ steps }, runner, artifacts, part = 0) {
  const values = { "matrix.part": part };
  let code = 0;
  for (const { id, uses, if: condition, with: given = {} } of steps) {
    if (code !== 0 && !condition?.includes("!cancelled()")) continue;
    const filled = (value) => String(value).replace(/\$\{\{ (\S+) \}\}/g, (_, name) => values[name] ?? "");
    const inputs = Object.fromEntries(Object.entries(given).map(([name, value]) => [name, filled(value)]));
    if (uses.startsWith("OWNER/mise-bc@"))
      ({ code, report: values[`steps.${id}.outputs.report`] } = await runAction(runner, inputs));
    if (uses.startsWith("actions/upload-artifact@"))
      artifacts[inputs.name] = [basename(inputs.path), readFileSync(inputs.path)];
    if (uses.startsWith("actions/download-artifact@"))
      for (const [name, [file, content]] of Object.entries(artifacts))
        if (picomatch.isMatch(name, inputs.pattern))
          runner.write({ [join(inputs.path, inputs["merge-multiple"] ? "" : name, file)]: content });
  }
  return code;
}

const afterRun = ({ job, host }) =>
  job("workflow_run", {
    workflow_run: { head_sha: host.head, head_branch: "topic", head_repository: { owner: { login: "me" } } },
  });

describe.skipIf(lacks("gh"))("with the real gh", () => {
  test("the matrix joins its parts, names a lost one, and serves a request from a fork too", async () => {
    const request = await withRequest(FILES);
    const { host, push, checkOut, job } = request;
    push(times(50, 150));
    const [{ jobs }, artifacts, codes] = [parse(PARTS), {}, []];
    for (const part of jobs.part.strategy.matrix.part) codes.push(await runJob(jobs.part, checkOut(), artifacts, part));
    expect([codes, host.comments]).toEqual([[0, 4, 0, 0], []]);

    const joining = () => job("pull_request", { pull_request: { number: 7, head: { sha: host.head } } });
    const whole = /^\*\*Faster:\*\* mixed: parse 2\.0× faster, print 1\.5× slower {2}\n\*\*Works:\*\* yes/;
    expect(await runJob(jobs.join, joining(), artifacts)).toBe(4);
    expect(host.comments).toMatchObject([{ body: expect.stringMatching(whole) }]);
    const { "mise-bc-2": _lost, ...others } = artifacts;
    expect(await runJob(jobs.join, joining(), others)).not.toBe(0);
    expect(host.comments).toMatchObject([{ body: expect.stringContaining("Missing: part 2") }]);
    await runJob(parse(COMMENT).jobs.comment, afterRun(request), artifacts);
    expect(host.comments).toMatchObject([{ body: expect.stringMatching(whole) }]);
  });

  test("a fork's failed check reaches the comment, and so does a run that left no report", async () => {
    const request = await withRequest(FILES);
    const { host, push, checkOut } = request;
    push({ ...times(50), broken: "" });
    const [first, second, artifacts] = [parse(MEASURE), parse(COMMENT), {}];
    expect(second.on.workflow_run.workflows).toEqual([first.name]);
    expect([await runJob(first.jobs.measure, checkOut(), artifacts), host.comments]).toEqual([4, []]);
    expect(await runJob(second.jobs.comment, afterRun(request), artifacts)).toBe(4);
    expect(host.comments).toMatchObject([{ body: expect.stringMatching(/^.*\n\*\*Works:\*\* no/) }]);
    expect(await runJob(second.jobs.comment, afterRun(request), {})).toBe(1);
    expect(host.comments).toMatchObject([{ body: expect.stringContaining("The check could not run") }]);
  });
});

test.skipIf(lacks("actionlint"))("actionlint accepts the recipes and this repository's workflows", () => {
  const own = readdirSync(join(HUB, ".github/workflows")).map((name) => read(`.github/workflows/${name}`));
  const workflows = [SINGLE, PARTS, MEASURE, COMMENT, ...recipes("docs/sync.md"), ...own];
  // As a local action, its inputs and outputs are checked too.
  const files = workflows.map((text, n) => [`.github/workflows/${n}.yml`, text.replaceAll("OWNER/mise-bc@v1", "./")]);
  expect(repository({ "action.yml": read("action.yml"), ...Object.fromEntries(files) }).sh("actionlint >&2")).toBe("");
});

test.skipIf(lacks("glab"))("the GitLab recipe keeps one note, with the real glab", async () => {
  const { host, base, push, checkOut } = await withRequest(FILES, "glab");
  const script = parse(GITLAB).benchmarks.script.join("\n").replace("/tmp/mise-bc", HUB);
  for (const [time, code, words] of [
    [50, 0, "2.0× faster"],
    [150, 4, "1.5× slower"],
  ]) {
    push(times(time));
    const runner = checkOut("head").with({
      ...{ GITHUB_EVENT_PATH: undefined, CI_SERVER_URL: "https://gitlab.invalid", CI_COMMIT_SHA: host.head },
      ...{ CI_MERGE_REQUEST_IID: "7", CI_MERGE_REQUEST_PROJECT_ID: "1", CI_MERGE_REQUEST_DIFF_BASE_SHA: base },
    });
    const ended = await runner.spawn("sh", "-ec", script).done;
    expect([ended.code, host.comments], ended.stderr).toMatchObject([code, [{ body: expect.stringContaining(words) }]]);
  }
});
