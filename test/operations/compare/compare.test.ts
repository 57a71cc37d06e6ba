import { expect, test } from "vitest";
import { comparisonSchema } from "../../../src/ledger/schemas/comparison.ts";
import { LONG, panel, repository, SCORED } from "../../support/sandbox.ts";

test("the comparison is best first, saved, and has each change from the baseline", LONG, () => {
  const repo = repository();
  repo.fork("low", { score: "60\n" });
  const high = repo.fork("high", { score: "90\n", more: "1\n2\n" });
  repo.fork("broken", { score: "100\n", broken: "" });
  const comparison = high.json("compare", "--run-audits");
  expect(comparisonSchema.parse(repo.readJson(`.boardclaude/audits/${comparison.comparison_id}.json`))).toEqual(
    comparison,
  );
  expect(comparison).toMatchObject({
    winner: "bc/high",
    recommendation: "merge",
    key_differentiator: "quality",
    deltas: { tests: 0, quality: 30 },
    baseline: { name: "main", composite: 75 },
    risks: [],
    branches: [
      { name: "bc/high", agent_scores: { quality: 90 }, diff: { files: 2, insertions: 3, deletions: 1 } },
      { name: "bc/low" },
      { name: "bc/broken" },
    ],
  });
  const named = repo.json("compare", "low", "bc/high");
  expect([named.branches.map(({ name }) => name), named.deltas.quality]).toEqual([["bc/low", "bc/high"], -30]);
  expect(repo.json("compare", "low").deltas).toEqual({ tests: 0, quality: 10 });
  expect(repo.bc("compare", "--format", "csv").stdout).toMatch(
    /^judge,baseline,bc\/high,bc\/low,bc\/broken,winner\ntests,100,100,100,0,\nquality,50,90,60,100,bc\/broken\n/,
  );
  expect(repo.bc("compare", "--format", "markdown").stdout).toContain(
    "| Composite | 75.0 | **95.0** (+20.0) | 80.0 (+5.0) | 50.0 (-25.0) |",
  );
});

test("a missing, stale or differently judged audit stops it, with a command that gets on", () => {
  const repo = repository({ ...SCORED, "panels/other.yaml": panel([{ name: "x", run: "true" }]) });
  const a = repo.fork("a", { score: "60\n" });
  repo.fork("b", { score: "70\n" });
  expect(repo.fails(1, "compare")).toMatchObject({
    code: "no-audit",
    hint: expect.stringContaining("mise run bc:audit --all"),
  });
  repo.json("audit", "a");
  expect(repo.fails(1, "compare", "a").message).toMatch(/baseline/);
  repo.json("audit", "b", "--panel", "other");
  expect(repo.fails(1, "compare").code).toBe("different-panels");
  const [, old] = repo.json("audit", "--all").audits;
  a.write({ score: "99\n" });
  expect(repo.fails(1, "compare").message).toMatch(/bc\/a changed after its last audit \(1 file\)/);
  expect(repo.json("compare", old.audit_id, "b").branches[0]).toMatchObject({ name: old.audit_id, composite: 80 });
});

test("groups and source branches decide who is compared", () => {
  const repo = repository();
  const a = repo.fork("a", { score: "60\n" }, "--group", "g");
  repo.fork("b", { score: "70\n" });
  a.fork("child", { score: "80\n" });
  repo.json("audit", "--all");
  const names = (comparison) => comparison.branches.map(({ name }) => name);
  expect(names(repo.json("compare"))).toEqual(["bc/b", "bc/a"]);
  expect(names(repo.json("compare", "--group", "g"))).toEqual(["bc/a"]);
  expect(repo.json("compare", "child").baseline).toMatchObject({ name: "bc/a", composite: 80 });
});

test("identical forks are never told apart, even by one noisy sample", () => {
  const repo = repository({
    "panels/default.yaml": panel([
      { name: "speed", run: "echo x >> $HOME/n; echo $((1000 / $(wc -l < $HOME/n)))", format: "metric" },
    ]),
  });
  repo.fork("a");
  repo.fork("b");
  expect(repo.with({ BC_JOBS: "1" }).json("rank")).toMatchObject({
    recommendation: "continue",
    advice: expect.stringMatching(/same files/),
  });
});

test.each(["commit", "write"])("a fork that took in its source gets no credit for the source's gains (%s)", (how) => {
  const repo = repository();
  const fork = repo.fork("a")[how]({ note: "nothing" });
  repo.commit({ score: "90\n" });
  fork.git("merge", "--quiet", "--no-edit", "main");
  expect(repo.json("rank")).toMatchObject({
    recommendation: "continue",
    baseline: { composite: 95 },
    branches: [{ diff: { files: 1 } }],
  });
});

test("the winner's risks are named", () => {
  const tap = { name: "tests", run: "cat test/*", format: "tap" };
  const review = { name: "review", run: "cat review.json", format: "report" };
  const repo = repository({
    "panels/default.yaml": panel([tap, review], { pinned: ["bench.js"] }),
    "test/a": "ok 1\nok 2\nnot ok 3\n1..3\n",
    "review.json": '{"composite": 80}',
    "bench.js": "",
    "app.txt": "one",
  });
  repo.fork("a", {
    "test/a": "ok 1\nok 2\n1..2\n",
    "bench.js": "0",
    "app.txt": "mine",
    "review.json": '{"composite": 80, "critical_issues": ["Drops data"]}',
  });
  repo.commit({ "app.txt": "theirs" });
  expect(repo.json("rank").risks).toEqual([
    "bc/a has a critical issue: Drops data",
    "bc/a runs fewer tests than the baseline on tests: 2 against 3.",
    expect.stringContaining("changed pinned files (bench.js)"),
    expect.stringContaining("1 test file: test/a"),
    "bc/a has a merge conflict with main in app.txt.",
  ]);
});

test("rewriting the test script of a detected panel is a risk", LONG, () => {
  const repo = repository({ "package.json": '{"scripts": {"test": "false"}}' });
  repo.fork("a", { "package.json": '{"scripts": {"test": "true"}}' });
  expect(repo.json("rank").risks).toEqual(["bc/a changed what judges it: the scripts in package.json."]);
});

test("a winner that is restored has nothing over its baseline", () => {
  const repo = repository();
  repo.fork("a", { score: "90" });
  repo.json("ship");
  repo.json("restore", "a");
  expect(repo.json("compare")).toMatchObject({ recommendation: "continue", baseline: { composite: 95 } });
});
