import { expect, test } from "vitest";
import { HUB } from "../../support/sandbox.ts";
import { project, source } from "../trim/project.ts";

test("it holds the work of all, uncommitted work too, ranks it against them, and merges", () => {
  const repo = project({ "mise.toml": `[task_config]\nincludes = ["${HUB}/.mise/tasks"]\n` });
  const a = repo.fork("a", { "src/a": source({ 1: "saves 200" }) });
  const b = repo.fork("b", { "src/a": source({ 8: "saves 300" }) }).write({ "src/new": "saves 100\n" });
  const combined = JSON.parse(repo.ok("mise", "run", "bc:combine", "a", "b", "--json"));
  expect(combined).toMatchObject({ name: "a+b", forked_from: "main", parents: ["bc/a", "bc/b"] });
  expect(combined.comparison).toMatchObject({ winner: "bc/a+b", recommendation: "merge" });
  expect(repo.at(combined.path).git("log", "-1", "--format=%an %P")).toBe(`Test ${a.head} ${b.head}`);
  expect(b.git("status", "--porcelain")).toBe("?? src/new");

  expect(repo.json("combine", "b", "a")).toMatchObject({ name: "a+b", already: true });
  expect(
    repo
      .json("merge")
      .losers.map(({ name }) => name)
      .sort(),
  ).toEqual(["a", "b"]);
  expect(repo.ok("./cost")).toBe("METRIC cost=400");
});

test("a conflict exits 3, names the files and changes nothing", () => {
  const repo = project();
  repo.fork("a", { "src/a": source({ 1: "saves 200" }) });
  repo.fork("b").write({ "src/a": source({ 1: "saves 300" }) });
  const before = [repo.git("for-each-ref"), repo.nodes];
  expect(repo.fails(3, "combine", "a", "b").message).toContain("bc/b conflicts with bc/a in:\n  src/a\n");
  expect([repo.git("for-each-ref"), repo.nodes]).toEqual(before);
});

test("forks that started at different commits, or from each other, get no credit for the target's work", () => {
  const repo = project();
  repo.fork("a", { "src/one": "saves 100\n" });
  repo.fork("deep", { "src/two": "saves 100\n" }, "--from", "a");
  repo.commit({ "src/main": "saves 100\n" });
  repo.fork("b", { "src/three": "saves 100\n" });
  const { comparison, ...fork } = repo.json("combine", "deep", "b", "--name", "all");
  expect(fork).toMatchObject({ name: "all", forked_from: "main", commit: repo.head });
  expect(comparison.branches.at(-1).diff.files).toBe(3);
  expect(repo.at(fork.path).ok("./cost")).toBe("METRIC cost=600");
});

test("it refuses one fork, the same fork twice, an archived one and a name that is taken", () => {
  const repo = project();
  for (const name of ["a", "b", "c"]) repo.fork(name, { [`src/${name}${name}`]: "x\n" });
  repo.json("abandon", "c");
  expect(repo.fails(2, "combine", "a").message).toContain("at least two");
  expect(repo.fails(2, "combine", "a", "bc/a").message).toContain("twice");
  expect(repo.fails(1, "combine", "a", "c").hint).toContain("bc:restore c");
  expect(repo.fails(1, "combine", "a", "b", "--name", "a").code).toBe("name-taken");
});
