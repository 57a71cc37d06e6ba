import { expect, test } from "vitest";
import { narrowed } from "../../src/judges/formats/bench/index.ts";
import { SHORT_RUNS, shortRuns } from "../../src/judges/short-runs.ts";
import { sandbox } from "../support/sandbox.ts";

test("Benchmark.js runs only the wanted benchmarks, however they are added", () => {
  const folder = sandbox()
    .at("p")
    .write({
      "benchmark.js":
        "exports.options = {}; exports.Suite = class { add(a) { console.log(a.name ?? a); return this; } }",
      "bench.js": `const { Suite } = require("./benchmark");
        new Suite().add("it's $long").add("long").add({ name: "short" }).add({ name: "other" });`,
    });
  const whole = `${SHORT_RUNS} node bench.js`;
  const ran = (command) => folder.with(shortRuns(command, folder.path)).sh(command).trim().split("\n");
  expect(ran(whole)).toEqual(["it's $long", "long", "short", "other"]);
  expect(ran(narrowed(whole, "benchmark.js", ["it's $long", "heading/short"]))).toEqual(["it's $long", "short"]);
  expect(narrowed("node bench.js", "benchmark.js", ["short"])).toBeUndefined();
});
