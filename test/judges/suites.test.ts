import { expect, test } from "vitest";
import { judgeWith } from "../../scripts/bench/world.ts";
import { patchByFunction } from "../../src/git/diff.ts";
import { Git } from "../../src/git/git.ts";
import { forSharing, narrowed } from "../../src/judges/formats/bench/index.ts";
import { commandWithin, listBenchmarks, matching, nearestFirst } from "../../src/judges/suites/index.ts";
import { listedFor } from "../../src/verdict/findings/benchmarks.ts";
import { repository } from "../support/sandbox.ts";

function list(files, run) {
  const { path: folder, env } = repository(files);
  const checkout = { folder, env, temporary: env.TMPDIR, logs: env.TMPDIR };
  return listBenchmarks({ signal: new AbortController().signal }, checkout, judgeWith({ run, format: "bench" }));
}

const namesOf = (listed) => listed?.map(({ name }) => name);
const goFile = (...names) => names.map((name) => `func Benchmark${name}(b *testing.B) {}\n`).join("");

const GO = {
  "go.mod": "module a\n",
  "a_test.go": `${goFile("Top", "helper")}/*\n${goFile("Commented")}*/\n`,
  "codec/a_test.go": goFile("Encode", "Decode"),
  "codec/tagged_test.go": `//go:build slow\n${goFile("Tagged")}`,
  "testdata/a_test.go": goFile("Data"),
  "rivals/go.mod": "module b\n",
  "rivals/a_test.go": goFile("Rival"),
};

test.each([
  ["go test ./... -bench=.", ["BenchmarkTop", "BenchmarkEncode", "BenchmarkDecode"]],
  ["go test -bench=.", ["BenchmarkTop"]],
  ["go test ./codec -bench Enc", ["BenchmarkEncode"]],
  ["cd rivals && go test ./... -bench=.", ["BenchmarkRival"]],
  ["go test ./... -bench=Encode/large", undefined],
  ["make bench", undefined],
])("the benchmarks of `%s`", async (run, names) => {
  expect(namesOf(await list(GO, run))).toEqual(names);
});

test("only the packages that hold the wanted benchmarks are built", () => {
  const run = "cd sub && go test ./... -bench=.";
  const listed = [{ name: "BenchmarkEncode", file: "sub/codec/a_test.go" }];
  expect(commandWithin(judgeWith({ run, format: "bench" }), run, listed)).toBe("cd sub && go test ./codec -bench=.");
});

test("vitest's benchmarks are read from their files, unless a name is computed whole", async () => {
  const head = 'import { bench } from "vitest";\n';
  const named = `${head}bench("it's", f);\n// bench("old", f);\nbench(\`sort \${size} items\`, f);\n`;
  expect(namesOf(await list({ "a.bench.ts": named }, "vitest bench"))).toEqual(["it's", "sort * items"]);
  expect(await list({ "a.bench.ts": `${named}bench(name, f);` }, "vitest bench")).toBeUndefined();
});

test.each([
  ["*Enc*", ["BenchmarkEncode"]],
  ["BenchmarkEncode/large*", ["BenchmarkEncode"]],
  ["test_sum[big]", ["test_sum"]],
  ["arrays > sort 10 items", ["sort * items"]],
  ["*nothing*", []],
])("--only %s picks %j", (glob, names) => {
  const listed = ["BenchmarkEncode", "BenchmarkDecode", "test_sum", "sort * items"].map((name) => ({ name }));
  expect(namesOf(matching(listed, glob))).toEqual(names);
});

test("benchmarks that share rare words or a folder with the change go first", () => {
  const listed = [
    { name: "BenchmarkRender", file: "html/render_test.go" },
    { name: "BenchmarkScanNumbers", file: "lex/lex_test.go" },
    { name: "BenchmarkScanStrings", file: "lex/lex_test.go" },
  ];
  const patch = "+++ b/lex/lex.go\n@@ -1 +1 @@ func scanString() {\n-old\n+new\n";
  const names = ["BenchmarkScanStrings", "BenchmarkScanNumbers", "BenchmarkRender"];
  expect(nearestFirst(listed, patch)).toEqual({ names, near: 2 });
});

test.each([
  ["a.go", "func Mul() {\n}\n\nfunc (z *Int) Div() {\n\tif a {\n\t\tOLD\n\t}\n}\n"],
  ["a.py", "class Int:\n    def Mul(self): pass\n    def Div(self):\n        OLD\n"],
  ["a.js", "class Int {\n  Mul() {}\n  Div(a) {\n    if (a) {\n      OLD\n    }\n  }\n}\n"],
])("in %s, the changed function is the one round the edit, and its callers are near", async (file, text) => {
  const calls = (name, call) => `func Benchmark${name}(b *testing.B) {\n\tz.${call}()\n}\n`;
  const tests = calls("Mul", "Mul") + calls("Sum", "Add") + calls("Ratio", "Div");
  const repo = repository({ [file]: text });
  repo.write({ [file]: text.replace("OLD", "NEW") }).git("commit", "-qam", "Edit");
  const patch = await patchByFunction(new Git(repo.path, repo.env), "HEAD^", "HEAD");
  const { names, near } = nearestFirst(await list({ "a_test.go": tests }, "go test -bench=."), patch);
  expect(names.slice(0, near)).toEqual(["BenchmarkRatio"]);
});

test("asv's benchmarks are read from their files, and each is run with all its parameters", async () => {
  const suite = "class A:\n    def setup(self): pass\n    def time_sort(self, n): pass\ndef peakmem_list(): pass\n";
  expect(namesOf(await list({ "benchmarks/a.py": suite }, "asv run"))).toEqual(["time_sort", "peakmem_list"]);
  expect(narrowed("asv run", "asv", ["a.A.time_sort(1.5)", "peakmem_list"])).toBe(
    String.raw`asv run --bench '\.(time_sort|peakmem_list)(\(|$)'`,
  );
});

const GO_RUN = "go test ./... -bench=. -run='^$' -benchtime=100ms";
const inStep = (timings, run = GO_RUN) => forSharing(run, "go test -bench", new Map(Object.entries(timings)));
const callsIn = (run) => [...run.matchAll(/-test.benchtime=(\w+) "-test.bench=(.*?)"/g)].map((one) => one.slice(1));

test("on a shared core, Go's benchmarks get a set number of calls, and those of like cost share a run", () => {
  expect(callsIn(inStep({ BenchmarkA: 1e5, "BenchmarkB/n=1.5": 0.9e5, BenchmarkSlow: 3e9 }))).toEqual([
    ["2048x", String.raw`^(BenchmarkA)$|^(BenchmarkB)$/^(n=1\.5)$`],
    ["1x", "^(BenchmarkSlow)$"],
  ]);
});

test("a benchmark that no filter picks exactly keeps a time, with its other cases", () => {
  expect(callsIn(inStep({ "BenchmarkA/x": 10, "BenchmarkA/y(2)": 1e9, "a/pkg.BenchmarkB": 10 }))).toEqual([
    ["400ms", "^BenchmarkA$/^(x)$|^BenchmarkA$/^(y)|^BenchmarkB$"],
  ]);
});

test.each(["go test -bench=. -benchtime=5x", `${GO_RUN} -exec wine`, "make bench"])("%s is shared as it is", (run) => {
  expect(inStep({ BenchmarkA: 1e5 }, run)).toBe(run);
});

test("on a shared core, pytest-benchmark gets a clock that stops for the other side, unless the user chose its timer", () => {
  const shared = (flags) => forSharing(`pytest --benchmark-max-time=0.2${flags}`, "pytest-benchmark", new Map());
  expect(shared("")).toContain("--benchmark-timer=mise_bc_clock.now");
  expect(shared(" --benchmark-timer=mine.clock")).not.toContain("mise_bc_clock");
});

test("vitest loads only the files of the benchmarks that are asked for", () => {
  const judge = judgeWith({ run: "vitest bench --run", format: "bench" });
  const listed = [{ name: "pull", file: "perf/pull.bench.ts" }];
  const some = narrowed(judge.run, "vitest bench", ["pull"]);
  expect(commandWithin(judge, some, listed)).toBe(`${some} pull.bench.ts`);
  expect(commandWithin(judge, judge.run, listed)).toBe(judge.run);
});

test("a measurement belongs to the benchmark of its exact name, or else to any that is part of it", () => {
  const listed = ["lodash", "lodash/pull", "BenchmarkA"].map((name) => ({ name }));
  const owners = ["large > lodash/pull", "BenchmarkA/x B/op"].map((name) => namesOf(listedFor(listed, name)));
  expect(owners).toEqual([["lodash/pull"], ["BenchmarkA"]]);
});
