import { marked } from "marked";
import { expect, test } from "vitest";
import { LONG, panel, repository } from "../../support/sandbox.ts";

const DOUBLE = "echo $(($1 * 2))";
/** Wrong for one seed in five. */
const WRONG = "echo $(($1 * 2 + ($1 % 5 == 0)))";
const PROBE = "sh double.sh $BC_SEED";
const SIZE = { name: "size", run: "cat size", format: "metric" };

const project = (...judges) =>
  repository({
    "double.sh": DOUBLE,
    size: "100",
    "panels/default.yaml": panel([{ name: "tests", run: "true", required: true }, ...judges, SIZE]),
  });

test("--same fails a change with another answer, and gives a command that shows it", LONG, () => {
  const repo = project().write({ "double.sh": WRONG, size: "50" });
  const { answer, branches } = repo.json("rank", ".", "--same", PROBE);
  expect(branches[0].failed_gates).toEqual(["same"]);
  expect(answer.works.word).toBe("no");
  const [, own, command] = /on line 1 it prints "(\d+)".*each side: {2}(.*)/.exec(answer.works.detail);
  expect(repo.sh(command)).toBe(own);
  expect(repo.fails(4, "rank", ".", "--same", PROBE, "--check").code).toBe("check-failed");
});

test("the fork that answers alike ships, whatever varies by itself", LONG, () => {
  const run = `echo $BC_NAME $BC_SEED >> $HOME/runs; echo "pid $$ in $PWD"; ${PROBE}`;
  const repo = project({ name: "answers", run, format: "same", samples: 6 });
  repo.fork("wrong", { "double.sh": WRONG, size: "10" });
  repo.fork("right", { "double.sh": "echo $(($1 + $1))", size: "50" });
  const { comparison, merge } = repo.json("ship");
  expect(merge.merged_branch).toBe("bc/right");
  expect(comparison.risks.join("\n")).toMatch(/bc\/wrong failed answers[\s\S]*ignored what differs between two runs/);
  expect(repo.sh("grep ^right $HOME/runs | sort -u | wc -l").trim()).toBe("6");
});

test("a gate with nothing left to compare is a hold", LONG, () => {
  const repo = project();
  repo.fork("small", { size: "50" });
  const { holds, recommendation } = repo.json("rank", "--same", "echo pid $$");
  expect(recommendation).toBe("continue");
  expect(holds).toMatchObject([{ kind: "unchecked", message: expect.stringContaining("has checked nothing") }]);
});

test("a fork that is audited alone is still held against its baseline, by its file and its exit code", LONG, () => {
  const repo = project({
    name: "answers",
    run: "sh double.sh 1000 > out",
    file: "out",
    format: "same",
    tolerance: "1%",
  });
  const failed = (name, script) => {
    repo.fork(name, { "double.sh": script });
    return repo.json("audit", name).audits.at(-1).failed_gates;
  };
  expect(failed("near", "echo 2001")).toEqual([]);
  expect(failed("far", "echo 2100")).toEqual(["answers"]);
  expect(failed("crash", "echo 2000; exit 3")).toEqual(["answers"]);
});

test("a timed command that prints other results is a risk", LONG, () => {
  const run = 'echo "took $$ ms"; sh double.sh $((5 * (BC_SEED % 1000)))';
  const repo = project({ name: "speed", run, format: "time", samples: 3, weight: 0 });
  const risksOf = (script) => repo.write({ "double.sh": script }).json("rank", ".").risks.join("\n");
  expect(risksOf(WRONG)).toMatch(/prints different results than the baseline on speed: .* on line 2/);
  expect(risksOf(`${DOUBLE} # the same`)).not.toContain("different results");
});

test("a trim keeps the hunk that only the same gate needs", LONG, () => {
  const repo = project().commit({ "double.sh": "echo $(($1 * $(cat factor) / $(cat size)))", factor: "200" });
  repo.fork("half", { size: "50", factor: "100", extra: "unused" });
  repo.json("ship", "--trim", "--same", PROBE);
  expect([repo.read("size"), repo.read("factor"), repo.has("extra")]).toEqual(["50", "100", false]);
});

test("audit --check does not pass a gate that has checked nothing", LONG, () => {
  const repo = project({ name: "answers", run: "true", format: "same" }).write({ size: "50" });
  expect(repo.fails(4, "audit", "--check").message).toContain("checked nothing");
});

test("what a command printed stays text in the terminal and in Markdown", LONG, () => {
  const repo = project().write({ "double.sh": String.raw`printf '\033[2J<img src=x> [a](b) | @all\n'` });
  const [plain, markdown] = [[], ["--format", "markdown"]].map((flags) =>
    repo.bc("rank", ".", "--same", PROBE, ...flags),
  );
  expect(plain.stdout).toContain(String.raw`\x1b[2J<img src=x>`);
  expect(plain.stdout + plain.stderr).not.toContain("\x1b");
  expect(marked.parse(markdown.stdout)).toContain("&lt;img");
  expect(marked.parse(markdown.stdout)).not.toMatch(/<img|href="b"/);
});

test("a difference beside a time stands, and is not looked for again when another judge changes", LONG, () => {
  const gate = { name: "answers", run: `echo >> $HOME/runs; echo pid $$ gives $(${PROBE})`, format: "same" };
  const repo = project(gate);
  repo.fork("wrong", { "double.sh": WRONG, size: "10" });
  repo.fork("right", { size: "50" });
  const reasons = () => repo.json("rank").branches.map(({ reason }) => reason);
  expect(reasons()).toContain("Gave other answers than the baseline");
  const runs = repo.sh("wc -l < $HOME/runs");
  repo.write({ "panels/default.yaml": repo.read("panels/default.yaml").replace("cat size", "cat ./size") });
  expect(reasons()).toContain("Gave other answers than the baseline");
  expect(repo.sh("wc -l < $HOME/runs")).toBe(runs);
});

test("agreeing is no plain yes where both sides run one file, or always fail", LONG, () => {
  const repo = project().write({ "double.sh": WRONG });
  const works = (command) => repo.json("rank", ".", "--same", command).answer.works;
  expect(works(`sh ${repo.path}/double.sh 5`)).toMatchObject({
    word: "unknown",
    detail: expect.stringMatching(/relative path/),
  });
  expect(works("echo start; exit 3").detail).toContain("fails on both sides");
});
