import { expect, test } from "vitest";
import { restoreManifest } from "../../../src/judges/yardstick/manifests.ts";

/** The judges run `test`, `bench` and `build`. */
const restore = (path, before, now) => restoreManifest(path, before, now, (name) => /^(test|bench|build)$/.test(name));

test("the scripts that a test script calls go back, and the build and the dependencies stay", () => {
  const manifest = (unit, build, rest) =>
    JSON.stringify({ scripts: { test: "npm run build && npm run unit", unit, build, ...rest?.scripts }, ...rest?.top });
  const now = manifest("true", "tsc -O", { scripts: { pretest: "rm test/*" }, top: { dependencies: { a: "1" } } });
  expect(JSON.parse(restore("package.json", manifest("node --test", "tsc"), now))).toEqual(
    JSON.parse(manifest("node --test", "tsc -O", { top: { dependencies: { a: "1" } } })),
  );
});

test.each([
  ["a recipe that tests", "test:\n\tsh t.sh\n", "test:\n\ttrue\n", true],
  ["one written on a line", "test: ; sh t.sh\n", "test: ; true\n", true],
  ["one that it needs", "test: unit\nunit:\n\tsh t.sh\n", "test: unit\nunit:\n\ttrue\n", true],
  ["one that builds and runs", "bench:\n\tcc -o bench b.c\n\t./bench\n", "bench:\n\techo 1\n", true],
  ["one that only builds its target", "bench: b.c\n\tcc -o $@ $<\n", "bench: b.c\n\tcc -O2 -o $@ $<\n", false],
  ["one that names its target", "bench:\n\tcc -o bench b.c\n", "bench:\n\tcc -O2 -o bench b.c\n", false],
  ["the build", "test: build\nbuild:\n\tcc a.c\n", "test: build\nbuild:\n\tcc -O2 a.c\n", false],
])("in a Makefile, %s", (_, before, now, goesBack) =>
  expect(restore("Makefile", before, now)).toBe(goesBack ? before : now),
);

test("of .npmrc and setup.cfg, only what steers a runner goes back", () => {
  expect(restore(".npmrc", "", "legacy-peer-deps=true\n")).toBe("legacy-peer-deps=true\n");
  expect(restore(".npmrc", "", "legacy-peer-deps=true\nscript-shell=true\n").trim()).toBe("legacy-peer-deps=true");
  const config = (needs, options) => `[tool:pytest]\naddopts = ${options}\n[options]\ninstall_requires = ${needs}\n`;
  expect(restore("setup.cfg", config("a", "-q"), config("b", "-k none")).split("\n").filter(Boolean).sort()).toEqual(
    config("b", "-q").split("\n").filter(Boolean).sort(),
  );
});
