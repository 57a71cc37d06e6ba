import { expect, test } from "vitest";
import { quote } from "../../../src/base/text/words.ts";
import { withShortRuns } from "../../../src/judges/detect/index.ts";
import { withVariant } from "../../../src/judges/panel/variant.ts";
import { detected, installed, python, scripts } from "../../support/detected.ts";
import { repository } from "../../support/sandbox.ts";

const within = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
const gatesOf = ({ judges }) =>
  Object.fromEntries(judges.filter(({ required }) => required).map(({ name, run }) => [name, run]));

const GO = { "go.mod": "", "a_test.go": "func TestA(t *testing.T) {}\nfunc BenchmarkA(b *testing.B) {}\n" };
const GO_TEST = "go test ./... -v -count=1";

test("a recipe is followed by the language's own command, and each by itself without added flags", async () => {
  const files = { Makefile: "test:\n\ttox\n", "setup.py": "", "test_a.py": "" };
  expect((await detected(files, python("pytest"))).judges[0]).toMatchObject({
    run: "make test",
    required: "no-new-failures",
    otherwise: [
      { when: "missing-tool", run: expect.stringMatching(/^python3 -m pytest --junitxml/), format: "tests" },
      { when: "no-result", run: "python3 -m pytest" },
    ],
  });
});

test("another language's tests never stand in for a package's script, and get a gate of their own", async () => {
  const found = await detected({ ...GO, ...scripts({ test: "x && y", "test:unit": "y" }) });
  expect(found.judges[0].otherwise).toEqual([{ when: "missing-tool", run: "npm run test:unit" }]);
  expect(gatesOf(found)).toEqual({ tests: "npm run test", "tests:go": GO_TEST });
});

test("every Go module is tested and measured, but for an example", async () => {
  const found = await detected({
    ...GO,
    "go.work": "use (\n\t.\n\t./a\n)\n",
    ...within("a", GO),
    ...within("b", GO),
    ...within("examples/c", GO),
  });
  expect(gatesOf(found)).toEqual({
    tests: GO_TEST,
    "tests:a": `cd a && ${GO_TEST}`,
    "tests:b": `cd b && GOWORK=off ${GO_TEST}`,
  });
  expect(found.suites.map((run) => run.split("go test")[0])).toEqual(["", "cd a && ", "cd b && GOWORK=off "]);
  expect(found.untested).toEqual([{ folder: "examples/c", command: `cd examples/c && GOWORK=off ${GO_TEST}` }]);
});

test.each([
  [undefined, ["a", "b"]],
  ["npm test --workspaces", []],
  ["turbo run test", []],
  ["vitest run", []],
  ["pnpm -r --filter './packages/*' test", []],
  ["pnpm --filter @own/a test", ["b"]],
  ["turbo run test --filter='!@own/a'", ["a"]],
  ["jest packages/a", ["b"]],
  ["mocha", ["a", "b"]],
  ["eslint packages/a", ["a", "b"]],
])("with %j at the top of a workspace, %j need gates", async (top, names) => {
  const member = (name) => within(`packages/${name}`, scripts({ test: "x" }, { name: `@own/${name}` }));
  const found = await detected({
    ...scripts({ test: top }, { workspaces: ["packages/*"] }),
    ...member("a"),
    ...member("b"),
  });
  const { tests: _, ...gates } = gatesOf(found);
  expect(Object.values(gates)).toEqual(names.map((name) => `cd packages/${name} && npm run test`));
});

test("a package's benchmark gets the workspace's build and its package manager", async () => {
  const { suites } = await detected({
    ...scripts({ build: "pnpm -r build" }),
    "pnpm-lock.yaml": "",
    "pnpm-workspace.yaml": "packages:\n  - 'libs/*'\n",
    ...within("libs/a", scripts({}, { name: "a", main: "dist/a.js" })),
    ...within("libs/b", { ...scripts({ bench: "node bench.js" }), "bench.js": 'require("a")' }),
  });
  expect(suites).toEqual(["pnpm run build; then cd libs/b && pnpm run bench"]);
});

test("a Cargo workspace is tested whole, and a crate that a recipe leaves out is named", async () => {
  const files = { "Cargo.toml": "[package]\n[workspace]\n", "a/Cargo.toml": "", "a/src/lib.rs": "#[test]\n" };
  expect(await detected(files)).toMatchObject({
    checks: ["cargo test --workspace --no-fail-fast", "cargo check"],
    untested: [],
  });
  const { untested } = await detected({ ...files, Makefile: "test:\n\tcargo test\n" });
  expect(untested).toEqual([{ folder: "a", command: "cd a && cargo test" }]);
});

test("a project in a subfolder is judged, unless the top is a project itself", async () => {
  const inner = within("py", { "pyproject.toml": "", "test_a.py": "" });
  const { judges } = await detected({ ...inner, ...scripts({ format: "prettier" }) }, python("pytest"));
  expect(judges).toMatchObject([
    { name: "tests", run: expect.stringMatching(/^cd py && python3 -m pytest/), file: "py/__pycache__/bc-tests.xml" },
  ]);
  const { untested } = await detected({ ...inner, ...GO }, python("pytest"));
  expect(untested).toEqual([{ folder: "py", command: "cd py && python3 -m pytest" }]);
});

const CMAKE = {
  "CMakeLists.txt":
    'project(p)\noption(P_TEST "" OFF)\noption(P_FUZZ_TESTS "" OFF)\noption(P_BUILD_BENCHMARKS "" OFF)\n',
  "test/CMakeLists.txt": "enable_testing()\n",
  "perf/CMakeLists.txt": "add_executable(speed a.cc)\n",
  "perf/a.cc": "BENCHMARK(parse);\n",
};

test("CMake builds its tests with their assertions, and its benchmarks for release", async () => {
  const [tests, bench] = (await detected(CMAKE)).judges;
  expect(tests).toMatchObject({ format: "junit", file: ".bc-build/tests/test/bc-tests.xml" });
  expect(tests.build).toContain("-B .bc-build/tests -DP_TEST=ON && ");
  expect(bench.build).toMatch(/=Release -DP_BUILD_BENCHMARKS=ON && .*--target speed /);
  expect(bench.run).toBe(".bc-build/run-speed --benchmark_min_time=0.1");
});

test.each([
  [{ "bench/a.py": "runner = pyperf.Runner()\n" }, "pyperf", /python3 bench\/a.py .*--processes=1/],
  [{ "asv.conf.json": "{}" }, "asv", /machine --yes.*; then .*HOME="\$PWD.* -m asv run --python=same/],
  [{ "test_a.py": "@pytest.mark.benchmark\n" }, "pytest_codspeed", /--codspeed --codspeed-warmup-time/],
])("the benchmarks of %j are found, or their harness is asked for", async (files, module, pattern) => {
  const project = { "pyproject.toml": `dev = ["${module}"]`, ...files };
  expect((await detected(project, python("pytest", module))).suites).toEqual([expect.stringMatching(pattern)]);
  expect((await detected(project, python("pytest"))).leftOut).toEqual([
    expect.stringContaining(module.replace("_", "-")),
  ]);
});

test("with no build at the top, a package that needs another gets the build of all", async () => {
  const member = (name, more) => ({
    [`${name}/package.json`]: JSON.stringify({
      name,
      main: "lib/a.js",
      scripts: { build: "tsc", test: "mocha" },
      ...more,
    }),
    [`${name}/.mocharc.json`]: '{ "spec": "lib/test" }',
  });
  const files = {
    "package.json": '{"workspaces": ["a", "b"]}',
    ...member("a"),
    ...member("b", { dependencies: { a: "*" } }),
  };
  const all = "npm run --workspaces --if-present build";
  expect((await detected(files)).judges.map(({ build }) => build)).toEqual(["cd a && npm run build", all]);
  expect((await given(files, "node /elsewhere/bench.js")).otherwise).toMatchObject([{ build: all }]);
});

test("a Rust module behind a feature that is off is named as untested, unless the recipe turns features on", async () => {
  const files = {
    "Cargo.toml": '[package]\nname = "a"\n[features]\ndefault = ["std"]\nstd = ["alloc"]\nalloc = []\nwide = []\n',
    "src/lib.rs": '#[cfg(feature = "alloc")]\nmod heap;\n#[cfg(feature = "wide")]\npub mod wide;\n#[test]\nfn a() {}\n',
    "src/wide.rs": "",
  };
  expect((await detected(files)).untested).toEqual([{ folder: "src/wide.rs", command: "cargo test --features wide" }]);
  const Makefile = "test:\n\tcargo test --all-features\n";
  expect((await detected({ ...files, Makefile }, installed("make", "cargo"))).untested).toEqual([]);
});

test("a target that only lists benchmarks gives way to them, and pyperf is found in a module", async () => {
  const Makefile = "bench: bench-a bench-b\nbench-a:\n\tpython -m perf.a\nbench-b:\n\t./b\n";
  const { suites } = await detected({ Makefile, "perf/a.py": "pyperf.Runner()" }, installed("make"));
  expect(suites).toEqual([expect.stringMatching(/^python -m perf.a --processes=1 /), "make bench-b"]);
});

const LINKS = "codecbench: a.c\n\t$(CC) $^ -o $@\ncodecbench.js: a.c\n\temcc $^ -o $@\n";

test.each([
  [{ ...scripts({ test: "x" }), "test/perf.js": "", "src/perf.js": "", "perfect.js": "" }, "node test/perf.js"],
  [{ ...scripts({ test: "x", "perf:watch": "x", "test:perf": "node a" }), "perf.js": "" }, "npm run test:perf"],
  [{ "benchmarks/_a.py": "", "benchmarks/lex.py": "", "src/a.py": "" }, "PYTHONPATH=src python3 benchmarks/lex.py"],
  [{ "utils/benchmark/parse.py": "" }, "PYTHONPATH=. python3 utils/benchmark/parse.py"],
  [{ Makefile: LINKS }, "./codecbench"],
  [{ "tests/speed/makefile": "all: speed\nspeed: a.out\n\t./a.out\n" }, "cd tests/speed && make speed"],
])("in %j, %s may be a benchmark, so it is suggested and not run", async (files, command) => {
  const { suites, leftOut } = await detected(files, installed("make"));
  expect([suites, leftOut]).toEqual([[], [expect.stringContaining(`may have one: ${quote(command)}`)]]);
  expect(leftOut[0]).not.toMatch(/src.perf|perfect|watch|_a|codecbench.js/);
});

test("a flag is not given twice, and a mise task is not skipped as fresh", async () => {
  const vitest = await detected(scripts({ test: "vitest --run", bench: "vitest bench --run" }));
  expect([...vitest.checks, ...vitest.suites].join()).not.toContain("--run");
  const files = { "mise.toml": '[tasks.bench]\nrun = "x"\nsources = ["a"]\n' };
  expect((await detected(files, installed("mise"))).suites).toEqual(["mise run --force bench"]);
});

test("what a sparse checkout leaves out is detected too", async () => {
  const repo = repository({ ...within("a", GO), "b/notes": "" });
  repo.git("sparse-checkout", "set", "b");
  expect((await detected(repo)).checks).toEqual([`cd a && ${GO_TEST}`]);
});

async function given(files, bench) {
  const { git, env } = await detected(files);
  return (await withShortRuns(git, env, withVariant("p", undefined, { bench }))).judges[0];
}

const CRITERION = { "Cargo.toml": '[[bench]]\nname = "c"\nharness = false\n', "benches/c.rs": "use criterion::*;" };

test.each([
  [GO, "go test -bench=A", /^go test -bench=A -run='\^\$' -benchtime=100ms$/],
  [{ ...GO, ...within("a", GO) }, "cd a && go test -bench=A", /^cd a && go test -bench=A .*100ms$/],
  [scripts({ speed: "vitest bench" }), "npm run speed", /^npm run speed -- --run --reporter=default$/],
  [CRITERION, "cargo bench --bench c", /^cargo bench --bench c -- --warm-up-time/],
  [CMAKE, "./speed", /^BENCHMARK_MIN_TIME=0.1 .\/speed$/],
])("in %j, --bench %j is shortened, and may fall back on itself", async (files, bench, pattern) => {
  const { run, otherwise } = await given(files, bench);
  expect(run).toMatch(pattern);
  expect(otherwise[0]).toMatchObject({ when: "no-result", run: bench });
});

test("a --bench that fails is tried after the build that makes its folder", async () => {
  const { otherwise } = await given({ "CMakeLists.txt": "" }, "build-release/speed");
  expect(otherwise).toMatchObject([{ build: expect.stringMatching(/-B build-release .*--build build-release /) }]);
});

test("unittest does not stand in where it would find nothing to run", async () => {
  const waysWith = async (text) =>
    (await detected({ Makefile: "test:\n\tx\n", "tests/test_cli.py": text }, python())).judges[0].otherwise;
  expect(await waysWith("import subprocess")).toBeUndefined();
  expect(await waysWith("import unittest")).toMatchObject([{ run: "python3 -m unittest discover -s tests" }]);
});

test("a benchmark recipe that lacks a tool gives way to the language's command", async () => {
  const { judges } = await detected({ ...GO, Makefile: "bench:\n\tbenchstat-all\n" });
  expect(judges.at(-1).otherwise[0]).toMatchObject({
    when: "missing-tool",
    run: expect.stringMatching(/^go test .*-bench=\./),
  });
});

test("a --bench that a make target links is built by that target", async () => {
  expect((await given({ Makefile: LINKS }, "./codecbench")).build).toBe("make codecbench");
});

test.each([
  [{ bench: "npm run build && node b.js" }, { run: "node b.js", build: "npm run build" }],
  [
    { bench: "node b.js", prebench: "yarn build:lib" },
    { run: "node b.js", build: "npm run build:lib" },
  ],
  [{ bench: "npm run seed && node b.js" }, { run: "npm run bench" }],
  [{ bench: "npm run build && node b.js", postbench: "x" }, { run: "npm run bench" }],
])("of %j, only a build is taken out of the rounds", async (own, expected) => {
  const [{ run, build, otherwise = [] }] = (await detected(scripts({ build: "x", ...own }))).judges;
  expect({ run, build }).toEqual(expected);
  expect([run, ...otherwise.map((way) => way.run)]).toContain("npm run bench");
});

test("the CMake program that is suggested is built, and found wherever the project puts it", async () => {
  const files = { "CMakeLists.txt": "project(p)\n", "src/CMakeLists.txt": "add_executable(bench a.c)\n" };
  expect((await detected(files)).likely).toBe(".bc-build/run-bench");
  expect((await given(files, ".bc-build/run-bench")).build).toMatch(/--target bench .*find .* \.bc-build\/run-bench$/);
});
