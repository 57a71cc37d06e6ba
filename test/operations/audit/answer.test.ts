// One ref: the two lines, what is shown on the way, and benchmarks that only one side has.
import { expect, test } from "vitest";
import { LONG, repository, until } from "../../support/sandbox.ts";

const project = (files = {}) =>
  repository({
    Makefile:
      'test:\n\t@echo test >>"$$HOME/runs"; test ! -e broken\nbench:\n\t@echo bench >>"$$HOME/runs"; sh bench.sh\n',
    "bench.sh": "echo METRIC parse=$(cat cost)ms; echo METRIC print=40ms\n",
    cost: "100",
    ...files,
  });

const runsIn = (repo) => repo.at(repo.env.HOME).read("runs").trim().split("\n");
const closing = ({ stdout }) => stdout.trimEnd().split("\n").slice(-2);
const rowsOf = ({ judges }) => judges.flatMap(({ measurements }) => measurements);

test("two lines close the answer, and the first estimate comes before the tests", LONG, () => {
  const repo = project().write({ cost: "92" });
  const ended = repo.bc("rank", ".");
  expect(closing(ended)).toEqual(["Faster   yes: parse 8% faster, 1 other the same", "Works    yes: tests passed"]);
  expect(ended.stdout).not.toMatch(/Winner|composite|Verdict|100\.0/);
  expect(ended.stderr).toMatch(
    /^Will run tests: make test[\s\S]*first estimate: parse 8% faster[\s\S]*settled: parse[\s\S]*: tests\n/,
  );
  expect(runsIn(repo)[0]).toBe("bench");
});

test.each([
  ["breaks the tests", { cost: "50", broken: "" }, [], /yes: parse 2\.0× faster/, /no: tests fails.*Log: /],
  ["crashes the benchmark", { "bench.sh": "echo 'Error: too deep' >&2; exit 1" }, [], /unknown: .*too deep/, /no: /],
  ["is not tested", { cost: "50" }, ["--no-tests"], /yes: /, /^Works {4}not checked$/],
])("a change that %s", (_, files, flags, faster, works) => {
  const repo = project().write(files);
  expect(closing(repo.bc("rank", ".", ...flags))).toEqual([
    expect.stringMatching(faster),
    expect.stringMatching(works),
  ]);
  expect(repo.json("rank", ".", ...flags).recommendation).toBe("continue");
});

test("a rate's change is told as a time's", () => {
  const repo = project({ "bench.sh": "echo METRIC copy=$(cat cost)MB/s\n", cost: "1000" }).write({ cost: "1250" });
  expect(repo.bc("rank", ".").stdout).toMatch(/1 GB\/s +1\.25 GB\/s +20% faster/);
});

test("two sides with the same files are not sampled", () => {
  const repo = project();
  expect(closing(repo.bc("rank", "."))[0]).toMatch(
    /^Faster {3}no: it has the same files as the baseline\. For its last commit: .*rank \. --base HEAD\^$/,
  );
  expect(runsIn(repo)).not.toContain("bench");
});

test(
  "a benchmark that only the change has is run on the baseline too, and is no grounds for a fork to ship",
  LONG,
  () => {
    const files = { cost: "50", "bench.sh": "echo METRIC print=40ms; echo METRIC parse=$(cat cost)ms\n" };
    const repo = project({ "bench.sh": "echo METRIC print=40ms\n" });
    repo.fork("a", files);
    const { answer, ...comparison } = repo.write(files).json("rank", ".");
    expect(answer.faster).toEqual({ word: "yes", detail: "parse (new) 2.0× faster, 1 other the same" });
    expect(rowsOf(comparison).find(({ name }) => name === "parse")).toMatchObject({ new: true, baseline: 1e8 });
    repo.git("checkout", ".");
    expect(repo.fails(4, "ship").code).toBe("no-winner");
  },
);

test("a loss on an edited benchmark is measured again with the baseline's", LONG, () => {
  const bench = (size) => `echo METRIC sort=$((${size} * $(cat cost)))ms\n`;
  const repo = project({ "bench.sh": bench(1) });
  const changeWith = (cost) => repo.write({ cost, "bench.sh": bench(2) }).bc("rank", ".", "--check", "--json");
  const [faster, slower] = ["80", "150"].map(changeWith);
  expect([faster, slower].map(({ code, stdout }) => [code, rowsOf(JSON.parse(stdout))[0].cells[0].change])).toEqual([
    [0, -0.2],
    [4, 0.5],
  ]);
});

test("Ctrl-C prints the table so far, records no audit, and the same command goes on from there", LONG, async () => {
  const Makefile =
    'test:\n\t@if [ -e "$$HOME/hang" ]; then touch "$$HOME/there"; sleep 300; fi\nbench:\n\t@echo bench >>"$$HOME/runs"; sh bench.sh\n';
  const repo = project({ Makefile }).write({ cost: "50" });
  const home = repo.at(repo.env.HOME).write({ hang: "" });
  const { child, done } = repo.start("rank", ".");
  await until(() => home.has("there"));
  child.kill("SIGTERM");
  expect(await done).toMatchObject({ code: 130, stdout: expect.stringMatching(/2\.0× faster[\s\S]*Partial/) });
  expect(repo.nodes).toEqual([]);
  const before = runsIn(repo).length;
  home.write({ hang: null });
  expect([repo.json("rank", ".").recommendation, runsIn(repo).length]).toEqual(["merge", before]);
});

test("a version file that an install wrote into the user's sources reaches the judges", () => {
  const repo = repository({ "pkg/__init__.py": "", ".gitignore": "_version.py\n" }).write({
    "pkg/_version.py": "",
    note: "",
  });
  expect(repo.json("rank", ".", "--test", "test -e pkg/_version.py").answer.works.word).toBe("yes");
});

test("a benchmark of no known harness runs once a side, and the command that is advised answers", LONG, () => {
  const repo = project({ "bench.sh": "echo parse: $(cat cost) ops/sec\n" }).write({ cost: "200" });
  expect(closing(repo.bc("rank", "."))[0]).toMatch(/^Faster {3}unknown: .*Time it: .*rank \. --bench 'make bench'$/);
  expect(runsIn(repo)).toEqual(["bench", "bench", "test", "test"]);
  expect(repo.bc("rank", ".", "--bench", "make bench", "--only", "parse").stdout).toMatch(
    /Faster {3}yes: parse 2\.0× faster/,
  );
  expect(runsIn(repo).filter((one) => one === "test")).toHaveLength(2);
});

test("where no benchmark is detected, the answer ends with the command for a likely one", () => {
  const repo = repository({ Makefile: "test:\n\ttrue\n", "perf.sh": "", cost: "1" }).write({ cost: "2" });
  expect(closing(repo.bc("rank", "."))[0]).toMatch(/This may be one: .*rank \. --bench 'sh perf\.sh'$/);
});

test("by the old yardstick only the gain is measured again, and one that shrinks there is held", LONG, () => {
  const script = (share) => `for name in parse print lex; do
    case "$1" in *bench=.*|*$name*|*\\($name*) ;; *) continue ;; esac
    echo "$name" >>"$HOME/runs"
    echo "Benchmark_$name 1 $(test $name = parse && echo $(( $(cat cost) / ${share} )) || echo 400) ns/op"
  done`;
  const repo = repository({ "bench.sh": script(1), cost: "1000" }).write({ "bench.sh": script(4), cost: "900" });
  const bin = repo.at("../bin").write({ go: '#!/bin/sh\nexec sh bench.sh "$*"\n' });
  const onPath = repo.with({ PATH: `${bin.path}:${repo.env.PATH}` });
  const { holds } = onPath.json("rank", ".", "--bench", "go test -bench=. -benchtime=1x", "--test", "true");
  expect(holds).toMatchObject([{ kind: "measurement" }]);
  expect(runsIn(repo).slice(-8)).toEqual(Array(8).fill("parse"));
});
