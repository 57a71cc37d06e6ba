import { expect, test } from "vitest";
import { LONG, panel, repository } from "../../support/sandbox.ts";
import { HANG, spend, withClock } from "../../support/time.ts";
import { source } from "../trim/project.ts";

/** The cost is 1000 and every "costs N". A file `broken` stops it. */
const BENCH = `#!/bin/sh
test ! -e broken || exit 1
cat src/* | awk '$1 == "costs" { more += $2 } END { print "METRIC cost=" 1000 + more "B"; print "METRIC other=5B" }'
`;

const project = (files = {}) => repository({ "bench.sh": BENCH, "src/a": source(), "src/b": source(), ...files });

function idle(repo, commits) {
  repo.sh(`for n in $(seq ${commits}); do echo $n >>notes; git add notes; git commit -qm Idle; done`);
  return repo.head;
}

const ARGS = ["--bench", "./bench.sh"];

test("it finds two steps and the hunks that carry them, and leaves the checkout alone", LONG, () => {
  const repo = project();
  const good = repo.head;
  const from = idle(repo, 2);
  const first = repo.commit({ "src/a": source({ 1: "tidied", 4: "costs 500" }), "README.md": "Hi\n" }, "Tidy").head;
  idle(repo, 1);
  const second = repo.commit({ "src/b": source({ 7: "costs 300" }) }).head;
  repo.write({ "src/a": "uncommitted\n" });

  const found = repo.json("bisect", good, ...ARGS);
  expect(found).toMatchObject({ measurement: "cost", ending: "complete", commits: 5 });
  expect(found.steps).toMatchObject([
    { commit: first, from, change: 0.5, interval: [0.5, 0.5], subject: "Tidy", hunks: [{ file: "src/a", line: 9 }] },
    { commit: second, change: 0.2, hunks: [{ file: "src/b", line: 15 }] },
  ]);
  expect([repo.head, repo.git("status", "--porcelain", "-uno")]).toEqual([second, " M src/a"]);
});

test("it goes into a merged branch, with a benchmark that is not yet committed", LONG, () => {
  const repo = project({ "bench.sh": "#!/bin/sh\necho METRIC cost=1B\n" });
  const good = repo.head;
  repo.git("switch", "-qc", "topic");
  idle(repo, 1);
  const culprit = repo.commit({ "src/a": source({ 2: "costs 1000" }) }, "Add \u001b[31ma cost").head;
  idle(repo, 1);
  repo.git("switch", "-q", "main");
  repo.commit({ other: "x" }).git("merge", "-q", "--no-edit", "topic");
  repo.write({ "bench.sh": BENCH });

  const { stdout } = repo.bc("bisect", good, ...ARGS);
  expect(stdout).toContain(`${culprit.slice(0, 8)}  2.0× larger`);
  expect(stdout).toMatch(new RegExp(`●[^]*▲[^]*the merge ${repo.head.slice(0, 8)}[^]*src/a:5  \\+ costs 1000`));
  expect(stdout).not.toContain("\u001b");
});

test("a commit that comes in by two ways is named once", LONG, () => {
  const repo = project();
  repo.git("switch", "-qc", "topic");
  const good = idle(repo, 1);
  repo.git("switch", "-q", "main");
  const commit = repo.commit({ "src/a": source({ 2: "costs 300" }) }).head;
  repo.sh("git switch -q topic; git merge -q --no-edit main; git switch -q main; git merge -q --no-ff --no-edit topic");
  expect(repo.json("bisect", good, ...ARGS).steps).toMatchObject([{ commit, merge: repo.head }]);
});

test("a step among commits that do not build is a range, and a spent budget is resumed", LONG, () => {
  const repo = withClock(project({ "bench.sh": `${BENCH}${spend(100)}\n` }));
  const good = repo.head;
  const from = idle(repo, 1);
  repo.commit({ broken: "" }).commit({ "src/a": source({ 2: "costs 200" }) });
  const commit = repo.commit({ broken: null }).head;
  const args = [good, ...ARGS, "--only", "cost"];

  expect(repo.fails(1, "bisect", ...args, "--budget", "1s").code).toBe("budget");
  const again = repo.bc("bisect", ...args, "--budget", "10h", "--json");
  expect(again.stderr).toContain("Going on from 2 earlier runs");
  const found = JSON.parse(again.stdout);
  expect(found.steps).toMatchObject([{ kind: "skipped", from, commit, commits: 3, change: 0.2, hunks: [] }]);
  expect(found.skipped).toHaveLength(2);
  expect(Object.keys(found.failures)).toEqual(found.skipped);
});

test("a timeout is called one, at either end and in between", LONG, () => {
  const repo = withClock(project({ "bench.sh": `test ! -e slow || ${HANG}\n${BENCH}` }));
  const good = repo.head;
  const slow = repo.commit({ slow: "" }).head;
  repo.commit({ slow: null, "src/a": source({ 2: "costs 200" }) });
  const args = ["--bench", "sh bench.sh"];
  expect(repo.bc("bisect", good, ...args).stdout).toMatch(new RegExp(`${slow.slice(0, 8)}\\s+timed\\s+out`));
  expect(repo.fails(1, "bisect", good, slow, ...args).hint).toContain(`${good} finished in time`);
  expect(repo.fails(1, "bisect", slow, ...args).hint).toContain("HEAD finished in time");
});

test("equal ends exit 4, and wrong ends say what to type", LONG, () => {
  const repo = project();
  const good = repo.head;
  idle(repo, 2);
  expect(repo.fails(4, "bisect", good, ...ARGS).message).toMatch(/No change .* is proven/);
  expect(repo.fails(1, "bisect", "main", good, ...ARGS).hint).toContain(`bc:bisect ${good} main`);
  expect(repo.fails(1, "bisect", good).code).toBe("no-benchmark");
  expect(repo.fails(1, "bisect", good, "--bench", "false").message).toContain("HEAD could not be measured");
  repo.git("clone", "-q", "--depth=1", `file://${repo.path}`, "../shallow");
  expect(repo.at("../shallow").fails(1, "bisect", good, ...ARGS).hint).toContain("git fetch --unshallow");
});

test("a panel's benchmark gets what its earlier judges build", LONG, () => {
  const judges = [
    { name: "build", run: "cp src/a built", required: true },
    { name: "size", run: "test -e built && echo METRIC size=$(wc -c <built)", format: "metric", metric: "size" },
  ];
  const repo = project({ "panels/default.yaml": panel(judges) });
  const good = repo.head;
  const commit = repo.commit({ "src/a": "short\n" }).head;
  idle(repo, 1);
  expect(repo.json("bisect", good).steps).toMatchObject([{ commit, from: good, hunks: [{ file: "src/a" }] }]);
});
