import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { FILES, panelWith, runAction, times, withRequest } from "../support/request.ts";
import { lacks, panel } from "../support/sandbox.ts";

const MARK = "<!-- mise-bc check -->";

describe.skipIf(lacks("gh"))("the action, with the real gh", () => {
  test("keeps one comment through pushes, by the base's panel, among many of other people's", async () => {
    const { user, host, push, checkOut } = await withRequest(FILES);
    const bodies = [`Copied:\n${MARK}`, `> ${MARK}\n\nA reply`, ...Array(120).fill("Nice")];
    host.comments.push(...bodies.map((body, n) => ({ id: n + 1, body, user: { login: "ann", type: "User" } })));
    // The target moves on after the event's base, and breaks nothing of the request's.
    user.git("switch", "-q", "main");
    user.commit({ times: `${times(100).times}METRIC later=5ms\n` }).sh("git switch -q topic; git merge -q main");
    push({ times: `${times(50).times}METRIC later=5ms\n` });
    const first = await runAction(checkOut());
    expect(first.code, first.log).toBe(0);
    expect(first.summary).toMatch(/baseline \(main\)[\s\S]*\| 5 ms \| 5 ms[\s\S]*Faster:\*\* yes/);
    expect(host.comments.at(-1).body).toMatch(
      /^\*\*Faster:\*\* yes: parse 2\.0× faster.*\n\*\*Works:\*\* yes.*\n\n<details>/,
    );

    const slow = checkOut();
    push({ ...times(150), "panels/default.yaml": panelWith("90%") });
    const second = await runAction(checkOut());
    expect(second.code, second.log).toBe(4);
    expect((await runAction(slow, { join: first.report })).log).toContain("The request has a newer commit.");
    expect(host.comments.slice(0, -1).map(({ body }) => body)).toEqual(bodies);
    expect(host.comments.at(-1).body).toMatch(
      /regressed on parse[\s\S]*changes the panel \(panels\/default.yaml\)[\s\S]*<details>/,
    );

    const failed = await runAction(checkOut(), { panel: "none $(touch pwned)" });
    expect([failed.code, host.comments.length]).toEqual([1, bodies.length + 1]);
    expect(host.comments.at(-1).body).toMatch(/^\*\*Faster:\*\* unknown[\s\S]*could not run.*touch pwned/);
    expect(host.comments.at(-1).body).not.toContain("report.json");
    expect(failed.summary).toContain("could not run");
  });

  test("a request from a fork keeps its result, and a job without its code comments", async () => {
    const { host, push, checkOut, job } = await withRequest(FILES);
    push(times(50));
    host.refuses = { POST: 403 };
    const { code, log, report } = await runAction(checkOut("head"));
    expect([code, log]).toEqual([0, expect.stringMatching(/No comment was posted.*pull-requests: write/)]);

    const run = { head_sha: host.head, head_branch: "topic", head_repository: { owner: { login: "me" } } };
    const trusted = job("workflow_run", { workflow_run: { ...run, pull_requests: [] } });
    trusted.write({ "reports/report.json": readFileSync(report) });
    const comment = (more) => runAction(trusted, { join: "reports/*.json", ...more });
    host.refuses = {};
    expect((await comment()).code).toBe(0);
    host.refuses = { GET: 502 };
    expect(await comment()).toMatchObject({ code: 0, log: expect.stringContaining("HTTP 502") });
    expect(host.comments).toMatchObject([{ body: expect.stringContaining("parse 2.0× faster") }]);
    host.refuses = {};
    await comment({ "comment-key": "macOS -->" });
    expect(host.comments).toHaveLength(2);
  });

  test("a suite too large for a comment is cut there, and odd names stay text", async () => {
    const names = Array.from({ length: 18 }, (_, n) => `${"<".repeat(180)}${n}`);
    const judges = [..."abcdef"].map((name) => ({ name, run: "cat times", format: "bench" }));
    const suite = (parse) => ({
      times: times(parse).times + [...names, "$(>pwned)<b>@ann"].map((name) => `METRIC ${name}=1ms\n`).join(""),
    });
    const { user, host, push, checkOut } = await withRequest({ "panels/default.yaml": panel(judges), ...suite(100) });
    push({ times: suite(50).times.replaceAll("=1ms", "=0.5ms") });
    const runner = checkOut();
    runner.git("switch", "-qc", "$(>pwned)<b>@ann");
    const { code, log, summary } = await runAction(runner);
    expect([code, summary.length > 65_536], log).toEqual([0, true]);
    expect(host.comments).toMatchObject([{ body: expect.stringMatching(/^\*\*Faster:\*\* yes.*did not fit/s) }]);
    expect(host.comments[0].body).not.toMatch(/(?<!\\)<b>|@ann/);
    expect(user.sh("find .. -name pwned")).toBe("");
  });

  test("a merge queue and a push are measured from where they start, and post nothing", async () => {
    const { user, host, base, push, onBranch } = await withRequest(FILES);
    push(times(150));
    push({ notes: "The last commit changes no time." });
    user.sh("git switch -qc queue main; git merge -q --no-ff --no-edit topic; git branch -f main topic");
    for (const runner of [
      onBranch("merge_group", "queue", { merge_group: { base_sha: base, base_ref: "refs/heads/main" } }),
      onBranch("push", "main", { ref: "refs/heads/main", before: base }),
    ]) {
      const { code, log, summary } = await runAction(runner);
      expect([code, summary], log).toEqual([4, expect.stringMatching(/baseline \(main.*parse 1\.5× slower/s)]);
    }
    expect(host.comments).toEqual([]);
  });

  test("an event that names no base takes the default branch, or fetches the base that it is given", async () => {
    const { user, push, onBranch } = await withRequest(FILES);
    user.git("tag", "-am", "A release", "v1");
    push(times(50));
    user.git("switch", "-q", "main");
    user.commit(times(200)).commit(times(400)).git("push", "-q", "origin", "main");
    const answer = async (runner, inputs) => {
      const { summary, log } = await runAction(runner, inputs);
      return /parse [\d.]+× \w+/.exec(summary)?.[0] ?? log;
    };
    const created = { ref: "refs/heads/topic", before: "0".repeat(40) };
    expect(await answer(onBranch("push", "topic", created))).toBe("parse 2.0× faster");
    expect(await answer(onBranch("push", "topic", created), { base: "origin/main" })).toBe("parse 8.0× faster");
    const byHand = (inputs) => answer(onBranch("workflow_dispatch", "main", { ref: "refs/heads/main" }), inputs);
    expect(await byHand()).toContain("This job has no base");
    expect(await byHand({ base: "HEAD~1" })).toBe("parse 2.0× slower");
    expect(await byHand({ base: "v1" })).toBe("parse 4.0× slower");
    expect(await byHand({ base: "v2" })).toMatch(/no fork, branch or commit.*v2/i);
  });

  test("outside CI, rank comments on the request of the current branch", async () => {
    const { user, host, requests, push } = await withRequest(FILES);
    push(times(50));
    const rank = () => user.start("rank", ".", "--comment").done;
    expect(await rank()).toMatchObject({ code: 0, stderr: expect.stringContaining("has no request") });
    requests[6] = { branch: "topic", target: "main", from: "team" };
    requests.fill({ branch: "other", target: "main", from: "team" }, 0, 6);
    expect((await rank()).stderr).toContain("Commented on request 7.");
    expect(host.comments).toMatchObject([{ body: expect.stringContaining("parse 2.0× faster") }]);
  });

  test("a checkout that has nothing of the request is no pass", async () => {
    const { push, checkOut } = await withRequest(FILES);
    push(times(150));
    const target = checkOut("main", "pull_request_target");
    expect(target.fails(1, "rank", ".", "--check").message).toContain("has nothing of the request");
    target.write({ "../event.json": "{}" });
    expect(target.fails(1, "rank", ".", "--check").message).toContain("This job has no base");
  });
});
