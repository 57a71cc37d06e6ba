import { expect, test } from "vitest";
import { replayIn } from "../../src/judges/caches.ts";
import { causeIn, missingToolIn } from "../../src/judges/cause.ts";
import { Ways } from "../../src/judges/ways.ts";
import { LONG, panel, repository } from "../support/sandbox.ts";
import { spend, withClock } from "../support/time.ts";

const JUDGE = {
  name: "tests",
  run: "tox",
  otherwise: [
    { when: "no-result", run: "tox, plainly" },
    { when: "missing-tool", run: "pytest" },
    { when: "no-result", run: "pytest, plainly" },
  ],
};
const PASSES = { run: { values: [100], passed: true } };
const FAILS = { run: { values: [0], passed: false }, hasFailed: true };
const LACKS = { ...FAILS, missingTool: "tox" };
const crashes = (cause) => ({ run: { failure: "crashed", cause }, hasFailed: true });

/** One side's run, where these commands end in these ways and any other passes. */
async function runOn(ends, { ways = new Ways(), judge = JUDGE, stored = undefined } = {}) {
  const ran = [];
  const attempt = async ({ run }) => ran.push(run) && (ends[run] ?? PASSES);
  return { ...(await ways.run(judge, attempt, stored)), ran };
}

test.each([
  [{}, ["tox"], undefined],
  [{ tox: FAILS }, ["tox"], undefined],
  [{ tox: { run: { failure: "timed out" } } }, ["tox"], undefined],
  [{ tox: crashes("bad flag") }, ["tox", "tox, plainly"], 1],
  [{ tox: LACKS }, ["tox", "pytest"], 2],
  [{ tox: LACKS, pytest: crashes("bad flag") }, ["tox", "pytest", "pytest, plainly"], 3],
])("%j tries %j", async (ends, ran, way) => {
  const result = await runOn(ends);
  expect([result.ran, result.way]).toEqual([ran, way]);
});

test("where no way works, the cause is that of the command as it was written", async () => {
  const result = await runOn({ tox: crashes("bad flag"), "tox, plainly": crashes("syntax error") });
  expect(result).toMatchObject({ failure: "crashed", cause: "syntax error", ran: ["tox", "tox, plainly"] });
});

test("sides that run at once take the same way, whichever of them lacks the tool", async () => {
  const both = (...sides) => {
    const ways = new Ways();
    return Promise.all(sides.map((ends) => runOn(ends, { ways })));
  };
  const note = "ran `pytest`, because `tox` needs tox, which is not installed";
  expect(await both({ tox: LACKS }, {})).toMatchObject([
    { way: 2, note },
    { way: 2, note },
  ]);
  expect(await both({}, { tox: LACKS })).toMatchObject([{ passed: true }, { passed: false, ran: ["tox"] }]);
});

test("a stored result's way is kept to", async () => {
  expect(await runOn({}, { stored: 2 })).toMatchObject({ ran: ["pytest"], way: 2 });
  expect(await runOn({ tox: LACKS }, { stored: 0 })).toMatchObject({ ran: ["tox"], passed: false });
});

test("a failure without names is never taken for one that the baseline has too", async () => {
  const judge = { ...JUDGE, required: "no-new-failures" };
  const result = await runOn({ "tox, plainly": FAILS }, { judge, stored: 1 });
  expect(result.failure).toContain("naming no test");
});

test.each([
  ["make: tox: No such file or directory\nmake: *** [Makefile:2: test] Error 127", "tox"],
  ["/bin/sh: 1: nox: not found", "nox"],
  ["./run.sh: line 3: hatch: command not found", "hatch"],
  ["/usr/bin/python3: No module named coverage", "coverage"],
  ["error: no such command: `nextest`", "nextest"],
  ["ModuleNotFoundError: No module named 'own'", undefined],
  ["cat: data: No such file or directory", undefined],
  [`sh: 1: git: not found${"\nmore".repeat(20)}`, undefined],
])("%j lacks %s", (output, tool) => expect(missingToolIn(output)).toBe(tool));

test.each([
  ["core:bench: cache hit, replaying logs 1f2e", "turbo"],
  ["> nx run core:bench  [local cache]", "nx"],
  ["> Task :lib:jmh UP-TO-DATE", "Gradle"],
  ["[bench] sources up-to-date, skipping", "mise"],
  ["ok  \texample.com/a\t(cached)", "go"],
  ["make: 'bench' is up to date.", "make"],
  ["> Task :compileTestJava UP-TO-DATE\n> Task :test", undefined],
  ["[build] sources up-to-date, skipping", undefined],
  ["make: 'bench' is up to date.\nMETRIC a=1", undefined],
])("%j is a replay of %s", (output, runner) => expect(replayIn(output)?.split(" ")[0]).toBe(runner));

test("a cause that ends in a colon brings the next line", () =>
  expect(causeIn("CMake Error at a:4 (b):\n  It needs 4.0.\n\n-- Done")).toBe("CMake Error at a:4 (b): It needs 4.0."));

const resultOf = (repo) => repo.json("audit").audits[0].agents[0];
const judgedBy = (judge, files = {}) =>
  repository({ "panels/default.yaml": panel([{ name: "a", ...judge }]), ...files });

test("a missing tool leads to the next way, and the result says so", () => {
  const repo = judgedBy({ run: "no-such-tool", otherwise: [{ when: "missing-tool", run: "true" }] });
  expect(resultOf(repo)).toMatchObject({
    passed: true,
    way: 1,
    notes: [expect.stringContaining("needs no-such-tool")],
  });
});

test("a build runs once for all samples, and its failure is the judge's", LONG, () => {
  const judge = { run: "wc -l <built", format: "metric", samples: 3 };
  expect(resultOf(judgedBy({ ...judge, build: "echo >>built" })).samples).toEqual([1, 1, 1]);
  expect(resultOf(judgedBy({ ...judge, build: "echo 'a.c:1:1: error: no' >&2; exit 2" }))).toMatchObject({
    cause: "a.c:1:1: error: no",
    critical_issues: [expect.stringContaining("could not be built")],
  });
});

test("the build of a fallback is not charged to the budget", LONG, () => {
  const otherwise = [{ when: "no-result", run: "cat built", build: `${spend(400)}; cp size built` }];
  const judge = { name: "size", run: "cat built", format: "metric", budget: "10m", timeout: "1h", otherwise };
  const repo = withClock(repository({ size: "100", "panels/default.yaml": panel([judge]) }));
  expect(repo.write({ size: "90" }).json("rank", ".").answer.faster.word).toBe("yes");
});

test("caches are off, and a replay is stored", () => {
  const repo = judgedBy({ run: 'test "$TURBO_FORCE$NX_SKIP_NX_CACHE" = truetrue && echo "> Task :test UP-TO-DATE"' });
  expect(resultOf(repo)).toMatchObject({ passed: true, replayed: expect.stringContaining("Gradle") });
});

test("an ignored file that a judge lacks is named", () => {
  const repo = judgedBy({ run: "cat data/in.txt" }, { ".gitignore": "data\n", "data/in.txt": "" });
  expect(resultOf(repo).cause).toMatch(/^data\/in.txt is ignored by git.*\.worktreeinclude/);
});

test("a panel and its prompt are read though a sparse checkout leaves them out", () => {
  const repo = repository({
    "panels/default.yaml": panel([{ name: "a", prompt_file: "prompts/a.md" }]),
    "prompts/a.md": "Look closely",
    "src/a": "",
  });
  repo.git("sparse-checkout", "set", "src");
  const BC_JUDGE_COMMAND = `grep -q 'Look closely' && echo '{"scores": {"a": 40}}'`;
  expect(resultOf(repo.with({ BC_JUDGE_COMMAND }))).toMatchObject({ agent: "a", composite: 40 });
});
