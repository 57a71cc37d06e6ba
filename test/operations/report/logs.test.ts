import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { panel, repository, SCORED, until } from "../../support/sandbox.ts";

const WAIT = 'until [ -e "$HOME/go" ]; do sleep 0.1; done';

test("the log shown is the one that failed, or the one asked for, without escape codes", () => {
  const judges = [
    { name: "lint", run: "echo tidy" },
    { name: "tests", run: "printf '\\033[31mexpected 4\\033[0m\\a\\n' >&2; exit 1", required: true },
  ];
  const repo = repository({ "panels/default.yaml": panel(judges) });
  repo.fork("a", { change: "" });
  expect(repo.fails(1, "logs", "a").code).toBe("no-log");
  repo.with({ BC_SETUP: "echo no network; false" }).fails(1, "setup", "a");
  expect(repo.json("logs", "a")).toMatchObject({
    kind: "setup",
    failed: true,
    text: expect.stringContaining("no network"),
  });
  repo.json("audit", "a");
  repo.json("abandon", "a");
  // Node 20 takes the bell for a part of the escape code; later ones leave it, and it is shown as a picture.
  const bell = stripVTControlCharacters("\u001b[0m\u0007") ? "␇" : "";
  expect(repo.bc("logs", "a", "--follow").stdout).toContain(`\nexpected 4${bell}\n`);
  expect(repo.json("logs", "a", "--judge", "lint")).toMatchObject({
    failed: false,
    text: expect.stringContaining("\ntidy"),
  });
  expect(repo.fails(1, "logs", "a", "--judge", "test").hint).toContain("tests");
});

test("a setup that fails only in an audit is shown, and so is a gate that fails only as the fork would land", () => {
  const judges = [{ name: "tests", run: "cat test/*; ! grep -q wrong test/*", required: true }];
  const repo = repository({ "test/old": "", "panels/default.yaml": panel(judges, { pinned: ["test"] }) });
  repo.fork("a", { "test/new": "wrong answer" });
  repo.with({ BC_SETUP: "echo no network; false" }).fails(1, "audit", "a");
  expect(repo.json("logs", "a")).toMatchObject({ kind: "setup", text: expect.stringContaining("no network") });
  repo.json("audit", "a");
  expect(repo.json("logs", "a")).toMatchObject({ kind: "judge", text: expect.stringContaining("wrong answer") });
});

test("an attempt shows as running, and its log is followed to its end", async () => {
  const repo = repository();
  const race = repo.start("race", "go", "--run", `echo begun; ${WAIT}; echo ended; exit 1`);
  await until(() => /go-1.*running attempt for \d+s/.test(repo.bc("status").stdout));
  expect(repo.fails(1, "update", "go-1").code).toBe("busy");
  const following = repo.start("logs", "go-1", "--follow");
  await until(() => following.output.stdout.includes("begun"));
  repo.write({ "../home/go": "" });
  expect(await following.done).toMatchObject({ code: 0, stdout: "begun\nended\n" });
  await race.done;
  expect(repo.json("logs", "go-1")).toMatchObject({ kind: "attempt", failed: true });
});

test("status shows setups, commands and audits while they run, and no killed one", async () => {
  const repo = repository({ ...SCORED, "panels/default.yaml": panel([{ name: "slow", run: WAIT }]) });
  repo.fork("a", { score: "90\n" });
  const kinds = () =>
    repo
      .json("status")
      .forks[0].running.map(({ kind }) => kind)
      .sort()
      .join();
  const tasks = [
    repo.start("exec", "a", WAIT),
    repo.with({ BC_SETUP: WAIT }).start("setup", "a"),
    repo.start("audit", "a"),
  ];
  await until(() => kinds() === "audit,exec,setup");
  tasks[1].child.kill("SIGKILL");
  await until(() => kinds() === "audit,exec");
  repo.write({ "../home/go": "" });
  await Promise.all(tasks.map(({ done }) => done));
  expect(kinds()).toBe("");
});

test("status keeps a stale score out of the score's column", () => {
  const repo = repository();
  const a = repo.fork("a", { score: "90\n" });
  repo.json("rank");
  expect(repo.bc("status").stdout).toMatch(/^a +95\.0 +\+20\.0 /m);
  expect(repo.bc("status").stdout).toMatch(/^repo on main, score 75\.0$/m);
  a.write({ score: "10\n" });
  // The second time it is read from the summary.
  repo.commit({ later: "" }).bc("status");
  expect(repo.bc("status").stdout).toMatch(/^repo on main, stale \(was 75\.0\)$/m);
  expect(repo.bc("status").stdout).toMatch(/^a +- +1\/1 +\d+s +stale \(was 95\.0\), dirty/m);
});
