import { describe, expect, test } from "vitest";
import { FORMS, upperCaseKeys } from "../../support/forms.ts";
import { HUB, lacks, sandbox } from "../../support/sandbox.ts";
import { produce, read } from "./read.ts";

const SUITE = `
describe("outer", () => {
  it("passes", () => {});
  describe("inner", () => {
    it("passes # too", () => { console.log("ok 99 - printed by a test"); });
    it("fails <here>", () => { throw new Error("not ok"); });
  });
  it.skip("skipped", () => {});
  it.todo("later");
});
it("top", () => {});`;

const NODE = {
  "a.test.mjs": `import { describe, it } from "node:test";${SUITE}\nit("known", { todo: true }, () => { throw 1; });\ndescribe("empty", () => {});`,
};
const VITEST = { "a.test.mjs": SUITE.replace(/console.log.*?;/, "") };
const BATS = {
  "a.bats": ["true", "true", "true", "skip", "false"]
    .map((body, n) => `@test "${n < 4 ? `t${n}` : "fails <here>"}" {\n${body}\n}\n`)
    .join(""),
};

describe("real test runners: three pass, one fails, the rest do not count", () => {
  test.each([
    ["node:test", "tap", NODE, "node --test --test-reporter=tap"],
    [
      "node:test",
      "junit",
      { "a.test.mjs": NODE["a.test.mjs"].replace(/describe\("empty.*/, "") },
      "node --test --test-reporter=junit",
    ],
    ["vitest", "tap", VITEST, "vitest run --globals --reporter=tap"],
    ["vitest, flat", "tap", VITEST, "vitest run --globals --reporter=tap-flat"],
    ["vitest", "junit", VITEST, "vitest run --globals --reporter=junit"],
    ["bats", "tap", BATS, `${HUB}/node_modules/bats/bin/bats --tap a.bats`],
    ["bats", "junit", BATS, `${HUB}/node_modules/bats/bin/bats --formatter junit a.bats`],
  ])("%s as %s", (_, format, files, command) => {
    expect(produce(format, files, command)).toMatchObject({
      values: [75],
      passed: false,
      tests: { passed: 3, failed: 1, failed_names: [expect.stringContaining("fails <here>")] },
    });
  });

  test.each(["tap", "junit"])("a runner that exits non-zero after only passes is a crash, in %s", (format) => {
    const files = { "a.test.mjs": 'import { it } from "node:test"; it("a", () => {});' };
    expect(() => produce(format, files, `node --test --test-reporter=${format}; exit 1`)).toThrow(
      /after reporting only passes/,
    );
  });

  test("a failing hook fails a suite whose tests all passed", () => {
    const source =
      'import { after, describe, it } from "node:test"; describe("s", () => { after(() => { throw 1; }); it("a", () => {}); });';
    expect(produce("tap", { "a.test.mjs": source }, "node --test --test-reporter=tap")).toMatchObject({
      passed: false,
      tests: { failed_names: ["s"] },
    });
  });
});

describe("TAP", () => {
  test.each([
    ["1..4\nok 1\nok 2\n", 50],
    ["ok 1\nnot ok 2 # TODO later\nok 3 # SKIP\n1..3\n", 100],
    ["TAP version 13\nok 1\n1..1\nTAP version 13\nnot ok 1\n1..1\n", 50],
    ["1..1\nok 1\n1..3\nok 1\nok 2\nnot ok 3\n", 75],
    ["ok 1\n1..1\nnot ok 1\n1..1\n", 50],
    ["1..1\nok 1\nnot ok 2 - past the plan\n", 50],
    ["OK 1\nNOT OK 2\n", 50],
    ["ok 1\n# log\n  ---\nsome output\nnot ok 2\n", 50],
    ["ok 1\n  ---\n  message: |\n    not ok 2\n  ...\n1..1\n", 100],
  ])("%j scores %d", (text, score) => expect(read("tap", text).values).toEqual([score]));

  test.each([
    ["1..3\nok 1\nBail out! No database\n", /bailed out: No database/],
    ["1..0 # SKIP nothing here\n", /ran no test/],
    ["ok 1 # SKIP\n1..1\n", /ran no test/],
    ["All tests passed!\n", /ran no test/],
    ["TAP version 13\nok 1\n", /before it printed its plan/],
    ["# Subtest: s\n    ok 1\n    Bail out! Inside\nok 1 - s\n1..1\n", /bailed out: Inside/],
  ])("%j is a failure", (text, why) => expect(() => read("tap", text)).toThrow(why));

  test("a failure is named with its suites, and only the first hundred names are kept", () => {
    const nested = "# Subtest: a\n    # Subtest: b\n        not ok 1 - c\n        1..1\n    not ok 1 - b\n    1..1\n";
    const { tests } = read("tap", `${nested}not ok 1 - a\n1..1\n${"not ok\n".repeat(200)}`);
    expect([tests.failed, tests.failed_names.length, tests.failed_names[0]]).toEqual([201, 100, "a › b › c"]);
  });
});

test("lcov from node's coverage", () => {
  const files = {
    "lib.mjs": "export function used() {\n  return 1;\n}\nexport function unused() {\n  return 2;\n}\n",
    "a.test.mjs": 'import { it } from "node:test";\nimport { used } from "./lib.mjs";\nit("a", used);\n',
  };
  const command = "node --test --experimental-test-coverage --test-reporter=lcov > lcov.info";
  const folder = sandbox().at("p").write(files);
  folder.sh(command);
  const total = (key) =>
    [...folder.read("lcov.info").matchAll(new RegExp(`^${key}:(\\d+)`, "gm"))].reduce(
      (sum, [, n]) => sum + Number(n),
      0,
    );
  expect(total("LH")).toBeLessThan(total("LF"));
  expect(read("lcov", folder.read("lcov.info")).values).toEqual([(100 * total("LH")) / total("LF")]);
});

test("SARIF from Biome falls with the count and level of findings", () => {
  const lint = (source) => produce("sarif", { "a.js": source }, "biome lint --reporter=sarif a.js");
  const [clean, warning, error, two] = [
    "export const a = 1;",
    "const unused = 1;",
    "debugger;",
    "debugger;\ndebugger;",
  ].map(lint);
  expect([clean.summary, warning.summary, error.summary, two.summary]).toEqual([
    "no findings",
    "1 warning",
    "1 error",
    "2 errors",
  ]);
  expect([clean, warning, error, two].map(({ values, passed }) => [Math.round(values[0]), passed])).toEqual([
    [100, true],
    [97, true],
    [91, false],
    [83, false],
  ]);
});

test.skipIf(lacks("hyperfine"))("hyperfine's times are the samples", () => {
  const folder = sandbox().at("p").write({});
  const { stdout } = folder.run("hyperfine", "-N", "--runs", "6", "--export-json", "out.json", "true");
  expect(read("hyperfine", stdout + folder.read("out.json")).values).toEqual(
    folder.readJson("out.json").results[0].times,
  );
  expect(() => produce("hyperfine", {}, "hyperfine -N -i --runs 2 --export-json o false", "o")).toThrow(
    /command that failed/,
  );
  expect(() => produce("hyperfine", {}, "hyperfine -N --runs 2 --export-json o true pwd", "o")).toThrow(/2 commands/);
});

describe("numbers", () => {
  test.each([
    ["METRIC other=1\nMETRIC ms=12.5\nran 3 cases", "ms", 12.5],
    ["metric MS = 1.2e3ms", "ms", 1200],
    ['log line\n{"stats": {"p95": 7}, "n": 3}', "stats.p95", 7],
    ["build v1.2.3 took 45 ms", "ms", 45],
    ["ms=12 rss=400", "ms", 12],
    ["[bench] METRIC ms=12\nDone in 3s", "ms", 12],
    ["total 1,234,567", undefined, 1234567],
    ["total 1,234.5", undefined, 1234.5],
    ["dauer 1.234,5", undefined, 1234.5],
    ["dauer 0,125", undefined, 0.125],
  ])("the metric in %j", (text, metric, value) => expect(read("metric", text, { metric }).values).toEqual([value]));

  test.each([
    ["metric", "METRIC ms=1,234", /"1,234", which could be read two ways/],
    ["metric", "METRIC sm=3", /no metric "ms", only sm/],
    ["metric", "3 runs\nMETRIC ms=NaN", /not a usable number/],
    ["metric", '{"ms": null, "runs": 3}', /no number/],
    ["score", "101", /from 0 to 100/],
    ["score", "score 3/50", /printed "3\/50"/],
    ["metric", "METRIC ms=1 234", /two ways/],
    ["score", "90\ndone", /no number on its last line/],
    ["junit", "<testsuite><testcase name='a'/><testcase", /broken JUnit/],
    ["lcov", "SF:a\nDA:1,1\n", /cut short/],
    ["sarif", '{"runs": [{"results": [{"level": "error"}', /no SARIF/],
  ])("%s refuses %j", (format, text, why) => expect(() => read(format, text, { metric: "ms" })).toThrow(why));

  test("a score out of 100", () => expect(read("score", "Score: 87.5/100\n").values).toEqual([87.5]));
});

const REPORT = JSON.stringify({ agent: "a", scores: { design: 80, docs: 40 }, strengths: ["Clear {really}"] }, null, 2);
const criteria = [
  { name: "design", weight: 3 },
  { name: "docs", weight: 1 },
];

test.each([
  ["fenced", `Here:\n\`\`\`json\n${REPORT}\n\`\`\`\nThanks`],
  [
    "between markers, with a decoy after",
    `EVAL_REPORT_START\n${REPORT}\nEVAL_REPORT_END\n{"scores": {"design": 1, "docs": 1}}`,
  ],
  ["wrapped by an agent's JSON output", JSON.stringify({ type: "result", result: `Done.\n${REPORT}` })],
])("a report %s", (_, text) => expect(read("report", text, { criteria }).values).toEqual([70]));

describe.each([
  ["score", "working\n70\n", (text) => text],
  ["metric", "METRIC ms=70\n", (text) => text.replace("METRIC ms", "metric MS")],
  ["tap", `TAP version 13\n${"ok\n".repeat(7)}${"not ok\n".repeat(3)}1..10\n`, (text) => text.toUpperCase()],
  [
    "junit",
    `<?xml version="1.0"?>\n<testsuite>\n${"<testcase/>\n".repeat(7)}${"<testcase><failure/></testcase>\n".repeat(3)}</testsuite>\n`,
    (text) => text.toUpperCase(),
  ],
  ["lcov", "SF:a\nLF:10\nLH:7\nend_of_record\n", (text) => text.toLowerCase()],
  ["hyperfine", '{\n"results": [{"times": [70]}]\n}\n', upperCaseKeys],
  ["report", REPORT, upperCaseKeys],
])("%s output reads the same with", (format, text, recase) => {
  test.each(Object.entries({ ...FORMS, "another letter case": recase }))("%s", (_, form) => {
    expect(read(format, form(text), { metric: "ms", criteria }).values).toEqual([70]);
  });
});
