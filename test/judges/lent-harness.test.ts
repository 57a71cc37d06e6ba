import { expect, test } from "vitest";
import { Git } from "../../src/git/git.ts";
import { withBenchmarksOf } from "../../src/operations/audit/judging/overlay.ts";
import { repository } from "../support/sandbox.ts";

/** Reads the files of the first commit as it is measured with the second's benchmarks. */
async function lent(before, after) {
  const repo = repository(before).commit(after);
  const [old, own] = ["HEAD^", "HEAD"].map((ref) => repo.git("rev-parse", ref));
  const commit = await withBenchmarksOf(new Git(repo.path, repo.env), old, own);
  return (path) => repo.git("show", `${commit}:${path}`);
}

const npm = (fields, lock) => ({ "package.json": JSON.stringify(fields), "package-lock.json": lock });
const HARNESS = { devDependencies: { tinybench: "1" } };

test("a new benchmark brings its harness and the lockfile, and no other part of the change", async () => {
  const read = await lent(npm({ main: "a" }, "old"), { ...npm({ main: "b", ...HARNESS }, "new"), "bench.js": "" });
  expect([JSON.parse(read("package.json")), read("package-lock.json")]).toEqual([{ main: "a", ...HARNESS }, "new"]);
});

test("a crate gets the harness along with the target that uses it", async () => {
  const manifest = '[dev-dependencies]\ncriterion = "0.5"\n[[bench]]\nname = "b"\nharness = false\n';
  const read = await lent({ "Cargo.toml": "[package]\n" }, { "Cargo.toml": manifest, "benches/b.rs": "" });
  expect(read("Cargo.toml")).toMatch(/harness = false[\s\S]*criterion|criterion[\s\S]*harness = false/);
});

test.each([
  ["also changes a dependency", { ...npm({ dependencies: { a: "2" }, ...HARNESS }, "new"), "bench.js": "" }],
  ["brings no benchmark", npm(HARNESS, "new")],
])("a change that %s lends no lockfile", async (_, after) => {
  expect((await lent(npm({}, "old"), after))("package-lock.json")).toBe("old");
});
