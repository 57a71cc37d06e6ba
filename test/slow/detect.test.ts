// Real projects with no panel: what detection writes has to run.
import { expect, test } from "vitest";
import { has, lacks, repository } from "../support/sandbox.ts";

const NODE = {
  "package.json": JSON.stringify({ scripts: { test: "node --test --test-reporter=spec", bench: "node bench.js" } }),
  "a.test.js": 'const test = require("node:test"); test("works", () => {}); test("known", () => { throw 1; });',
  "bench.js": 'console.log("METRIC size=" + require("fs").statSync("code").size + "B")',
  code: "long and slow",
};

const resultsOf = (repo) => Object.fromEntries(repo.json("audit").audits[0].agents.map((one) => [one.agent, one]));

test("a known failure does not stand in the way of a gain, a new one does, and bc:init changes nothing", () => {
  const repo = repository({ ...NODE, "mise.toml": "" });
  const verdict = () => repo.write({ code: "short" }).json("rank");
  expect(verdict()).toMatchObject({ branches: [{ finding: "better" }] });
  const [audit] = repo.json("audit").audits;
  repo.json("init");
  expect(repo.read("panels/default.yaml")).toMatch(/required: no-new-failures[\s\S]*max_regression: 10%/);
  expect(repo.json("audit").audits[0].agents.map(({ agent, format }) => [agent, format])).toEqual(
    audit.agents.map(({ agent, format }) => [agent, format]),
  );
  repo.write({ "a.test.js": NODE["a.test.js"].replace("() => {}", "() => { throw 2; }") });
  expect(repo.bc("rank", "--check").code).toBe(4);
});

test("Benchmark.js is given short runs, whatever defaults the project sets", () => {
  const repo = repository({
    "package.json": JSON.stringify({ scripts: { bench: "NODE_PATH=lib node bench.js" } }),
    "lib/benchmark.js": "module.exports = Object.assign(class {}, { Suite: class {}, options: { maxTime: 5 } });",
    "bench.js":
      'const { options } = require("benchmark"); options.maxTime = 9; console.log("METRIC limit=" + options.maxTime);',
  });
  expect(resultsOf(repo).bench.measurements).toMatchObject([{ name: "limit", value: 0.3 }]);
});

test.skipIf(!process.env.CI && !has("python3 && python3 -c 'import pytest_benchmark'"))(
  "a Python project, whose benchmarks are outside its test paths",
  () => {
    const repo = repository({
      "pyproject.toml": '[tool.pytest.ini_options]\ntestpaths = ["tests"]\naddopts = "--benchmark-skip"\n',
      "tests/test_a.py": "def test_works(): pass\ndef test_known(): assert False\n",
      "perf/bench_a.py": "def test_sort(benchmark):\n    benchmark(sorted, range(100))\n",
    });
    const { tests, bench } = resultsOf(repo);
    expect(tests.raw.tests).toMatchObject({ passed: 1, failed_names: [expect.stringContaining("test_known")] });
    expect(bench.measurements).toMatchObject([{ name: "test_sort", unit: "ns" }]);
  },
);

test.skipIf(lacks("go"))("a Go project with a Makefile", () => {
  const repo = repository({
    "go.mod": "module m\n",
    Makefile: "test:\n\tgo test ./...\n",
    "a_test.go":
      'package m\nimport "testing"\nfunc TestA(t *testing.T) {}\nfunc BenchmarkA(b *testing.B) { for i := 0; i < b.N; i++ {} }\n',
  });
  const { tests, bench } = resultsOf(repo);
  expect(tests.raw.tests.passed_names).toEqual(["m › TestA"]);
  expect(bench.measurements.map(({ name }) => name)).toEqual(["BenchmarkA", "BenchmarkA B/op", "BenchmarkA allocs/op"]);
});

test.skipIf(lacks("cmake"))("a CMake project in a subfolder, whose assertions stay on", () => {
  const repo = repository({
    "c/CMakeLists.txt": `cmake_minimum_required(VERSION 3.10)\nproject(p C)\nenable_testing()
      add_executable(check check.c)\nadd_test(NAME works COMMAND check)\nadd_test(NAME asserts COMMAND check x)\n`,
    "c/check.c": "#include <assert.h>\nint main(int n, char **words) { assert(n == 1); return 0; }\n",
  });
  expect(resultsOf(repo).tests.raw.tests).toMatchObject({
    passed: 1,
    failed_names: [expect.stringContaining("asserts")],
  });
});

test("a package in a subfolder is installed, and a benchmark that fails is built", () => {
  const repo = repository({
    ".gitignore": "out\n",
    "js/package.json": JSON.stringify({
      scripts: { build: "cp dep/index.js out", bench: "node out" },
      dependencies: { dep: "file:dep" },
    }),
    "js/dep/package.json": '{ "name": "dep", "version": "1.0.0" }',
    "js/dep/index.js": 'require.resolve("dep"); console.log("METRIC size=3B")',
  });
  expect(resultsOf(repo).bench).toMatchObject({ way: 1, measurements: [{ name: "size", value: 3 }] });
});
