// Each profiler with its real program. The hot function does nearly all of the work, so no test hangs on a timing.
import { expect, test } from "vitest";
import { ANSWERS, print, withAgents } from "../operations/race/stand-ins.ts";
import { BIN, HUB, has, lacks, repository } from "../support/sandbox.ts";
import { accessibilityFindings, pages } from "./views/browser.ts";

const open = pages();

const hottestOf = (repo, ...args) => repo.json("profile", ...args).functions[0];

const loop = (name, turns) =>
  `function ${name}() {\n  let x = 1;\n  for (let n = 0; n < ${turns}; n++) x = (x * 31 + n) % 1000003;\n  return x;\n}\n`;

const program = (hot, cool) => `${loop("hot", hot)}${loop("cool", cool)}console.log(hot() + cool());\n`;

const typed = (turns) =>
  `interface Unused {\n  a: number;\n}\n\nexport ${loop("hot", turns)}export ${loop("other", turns)}`;

test("Node: an uncommitted change shows which function got cheaper", () => {
  const repo = repository({ "main.js": program(6e7, 3e6) });
  const args = ["--bench", "node main.js"];
  expect(hottestOf(repo, ...args)).toEqual({
    name: "hot",
    file: "main.js",
    line: 1,
    self: expect.any(Number),
    total: expect.any(Number),
  });
  const { functions, base } = repo.write({ "main.js": `\n${program(1, 3e6)}` }).json("profile", ...args);
  expect([base, functions[0].name, functions[0].line]).toEqual(["main", "cool", 7]);
  expect(functions.find(({ name }) => name === "hot").change).toBeLessThan(-0.5);
});

test.each([
  ["tsx", `${BIN}/tsx src/main.ts`],
  [
    "a bundle",
    `${BIN}/esbuild src/main.ts --bundle --sourcemap --minify-whitespace --outdir=dist && node dist/main.js`,
  ],
])("TypeScript shows its own files and lines through %s", (_, bench) => {
  const repo = repository({
    "src/work.ts": typed(3e7),
    "src/main.ts": 'import { hot } from "./work";\nconsole.log(hot());\n',
  });
  expect(hottestOf(repo, "--bench", bench)).toMatchObject({ name: "hot", file: "src/work.ts", line: 5 });
});

test.each(["forks", "threads"])("vitest bench in %s, with --only", (pool) => {
  const repo = repository({
    "src/work.ts": typed(1e6),
    "a.bench.ts": `import { bench } from "vitest";\nimport { hot, other } from "./src/work";\nbench("first", () => void hot());\nbench("second", () => void other());\n`,
  }).with({ BC_SETUP: `mkdir node_modules && ln -s ${HUB}/node_modules/vitest node_modules/` });
  const { functions } = repo.json("profile", "--bench", `vitest bench --run --pool=${pool}`, "--only", "*second");
  expect(functions[0]).toMatchObject({ name: "other", file: "src/work.ts", line: 10 });
  expect(functions.map(({ name }) => name)).not.toContain("hot");
});

const PYTHON = "import sys\n\ndef hot(turns=3000000):\n    return sum(map(abs, range(turns)))\n";

test.skipIf(lacks("python3")).each([
  ["a plain command", "work.hot()"],
  ["a thread", "import threading; threading.Thread(target=work.hot, args=(20000000,)).start()"],
  [
    "a pool of processes",
    "import multiprocessing as m\nif __name__ == '__main__':\n  with m.Pool(1) as p: p.map(work.hot, [20000000])",
  ],
  [
    "a program that it turns into",
    "import os; os.execvp('sh', ['sh', '-c', 'seq 3000000 >/dev/null; python3 -c \"import work; work.hot()\"'])",
  ],
])("Python in %s", (_, main) => {
  const repo = repository({ "work.py": PYTHON, "main.py": `import work\n${main}\n` });
  expect(hottestOf(repo, "--bench", "python3 main.py")).toMatchObject({ name: "hot", file: "work.py", line: 3 });
});

test.skipIf(!process.env.CI && !has("python3 && python3 -c 'import pytest_benchmark'"))("pytest-benchmark", () => {
  const repo = repository({
    "work.py": PYTHON,
    "test_a.py": "import work\ndef test_a(benchmark):\n    benchmark(work.hot)\n",
  });
  expect(hottestOf(repo)).toMatchObject({ name: "hot", file: "work.py", line: 3 });
});

const GO =
  "func hot(turns int) int {\n\tx := 1\n\tfor n := 0; n < turns; n++ {\n\t\tx = (x*31 + n) % 1000003\n\t}\n\treturn x\n}\n";

test.skipIf(lacks("go"))("go test, in several packages and with a space in the temporary folder", () => {
  const files = ["a", "b"].flatMap((name) => [
    [`${name}/work.go`, `package ${name}\n\n${GO}`],
    [
      `${name}/work_test.go`,
      `package ${name}\nimport "testing"\nvar sink int\nfunc BenchmarkHot(b *testing.B) { for i := 0; i < b.N; i++ { sink = hot(100000) } }\n`,
    ],
  ]);
  const repo = repository({ "go.mod": "module example.com/m\n", ...Object.fromEntries(files) });
  const { functions } = repo.with({ TMPDIR: repo.at("../a b").write({ keep: "" }).path }).json("profile");
  const two = functions.slice(0, 2).map(({ name, file }) => `${name} ${file}`);
  expect(two.sort()).toEqual(["a.hot a/work.go", "b.hot b/work.go"]);
  expect(functions[0].line).toBe(3);
});

const C =
  '#include <stdio.h>\n\nstatic long hot(long turns) {\n  long x = 1;\n  for (long n = 0; n < turns; n++) x = (x * 31 + n) % 1000003;\n  return x;\n}\nint main(int count, char **_) { printf("%ld\\n", hot(count * 100000000L)); }\n';

const PERF_WORKS = "perf record -o /dev/null -e cpu-clock:u true";

test.skipIf(!has(`gcc && ${PERF_WORKS}`))("perf finds a C function, though it is inlined", () => {
  const { name, file, line } = hottestOf(repository({ "main.c": C }), "--bench", "gcc -O2 -g main.c && ./a.out");
  expect([name, file]).toEqual(["hot", "main.c"]);
  expect(line).toBe(3);
});

const GOOGLE = `#include <benchmark/benchmark.h>
#include "work.h"
static void First(benchmark::State& state) { for (auto _ : state) benchmark::DoNotOptimize(work::other(state.range(0))); }
static void Second(benchmark::State& state) { for (auto _ : state) benchmark::DoNotOptimize(work::hot(state.range(0))); }
BENCHMARK(First)->Arg(100000);
BENCHMARK(Second)->Arg(100000);
BENCHMARK_MAIN();
`;

const native = (name) =>
  loop(name, "turns")
    .replace(/function (\w+)\(\)/, "inline long $1(long turns)")
    .replaceAll("let", "long");

test.skipIf(!has(`g++ && ${PERF_WORKS} && test -e /usr/include/benchmark/benchmark.h`))(
  "perf through Google Benchmark, with --only",
  () => {
    const repo = repository({
      "bench.cc": GOOGLE,
      "work.h": `namespace work {\n${native("other")}${native("hot")}}\n`,
      Makefile: "bench: bench.cc\n\tg++ -O1 -g -o bench bench.cc -lbenchmark -lpthread\n",
    });
    const { functions, profilers } = repo.json("profile", "--bench", "make -s >&2 && ./bench", "--only", "Second*");
    expect(profilers).toEqual(["perf"]);
    expect(functions[0]).toMatchObject({ name: "work::hot", file: "work.h", line: 7 });
    expect(functions.map(({ name }) => name).join()).not.toMatch(/other|First/);
  },
);

test("without perf it says what to install", () => {
  const repo = repository({ "main.c": C });
  const bin = repo.at("../bin").write({ perf: "#!/bin/sh\nexit 127\n" });
  const error = repo.with({ PATH: `${bin.path}:${repo.env.PATH}` }).fails(1, "profile", "--bench", "true");
  expect(error).toMatchObject({ code: "no-profiler", hint: expect.stringContaining("apt install linux-perf") });
});

test("the flame graph shows a function's name as text, in both themes", async () => {
  const name = "</script><img src=x onerror=alert(1)>";
  const repo = repository({
    "main.js": `const o = { ${JSON.stringify(name)}${loop("", 3e7).slice(9)} };\nObject.values(o)[0]();\n`,
  });
  const { path } = repo.json("profile", "--bench", "node main.js", "--out", "flames.html");
  for (const colorScheme of ["light", "dark"]) {
    const page = await open(path, { colorScheme });
    await page.locator("g.frame", { hasText: name }).hover();
    expect(await page.locator("#details").textContent()).toContain(`${name} (main.js:1)`);
    expect(await page.locator("img").count()).toBe(0);
    expect(await accessibilityFindings(page)).toEqual([]);
  }
});

test("a race's prompt has the baseline's hottest functions, and new ones after a win", () => {
  const judge = {
    name: "size",
    run: "node main.js && echo METRIC size=$(cat size)",
    format: "metric",
    metric: "size",
    samples: 1,
  };
  const files = {
    "panels/default.yaml": JSON.stringify({ agents: [judge] }),
    "main.js": program(3e7, 1),
    next: program(1, 3e7),
    size: "100",
  };
  const repo = withAgents(repository(files), { claude: `cp next main.js; echo 10 >size; ${print(ANSWERS.claude())}` });
  repo.bc("race", "go", "--agent", "claude", "--hypothesis", "Smaller", "--rounds", "2", "--ship");
  expect(repo.read("../home/go-1.prompt")).toMatch(/by a profile\n\n- hot \(main.js:1\): \d+% itself/);
  expect(repo.read("../home/go-2.prompt")).toMatch(/by a profile\n\n- cool \(main.js:6\)/);
});
