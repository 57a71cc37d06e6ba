import { homedir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  answer,
  byLauncher,
  byMise,
  forkAuditMerge,
  HUB_TASKS,
  including,
  machine,
  spokeOn,
  taskNames,
} from "../support/hub.ts";
import { HUB, has, SCORED } from "../support/sandbox.ts";

const TASKS = join(HUB, ".mise/tasks");

function initialised(files) {
  const spoke = spokeOn(machine(), files);
  answer(spoke, byLauncher(HUB), "init", "--hub", HUB);
  return spoke.commit();
}

test("the hub brings bc and bc:*, and none of its own tasks or variables", () => {
  const spoke = spokeOn(machine(), { "mise.toml": including(TASKS) });
  const names = taskNames(spoke);
  expect(names).toEqual(HUB_TASKS);
  expect(names.filter((name) => !/^bc(:|$)/.test(name))).toEqual([]);
  expect(spoke.ok("mise", "env")).not.toContain("node_modules");
  expect(spoke.ok("mise", "run", "bc")).toContain("bc:fork");
});

test.skipIf(!has("python3"))("a Python project is judged by its own tests", () => {
  const spoke = initialised({
    "pyproject.toml": '[project]\nname = "double"\nversion = "1"\n',
    "double.py": "def double(n):\n    return n\n",
    "test_double.py":
      "import unittest\nfrom double import double\n\nclass Double(unittest.TestCase):\n    def test_two(self):\n        self.assertEqual(double(2), 4)\n",
  });
  expect(spoke.run(...byMise("audit"), "--check").code).toBe(4);
  forkAuditMerge(spoke, byMise, { change: { "double.py": "def double(n):\n    return 2 * n\n" }, score: 100 });
  expect(spoke.has("node_modules")).toBe(false);
});

test.skipIf(!has("cargo"))("a Rust project is judged by cargo", () => {
  const library = (body) =>
    `pub fn double(n: u8) -> u8 {\n    ${body}\n}\n\n#[test]\nfn two() {\n    assert_eq!(double(2), 4);\n}\n`;
  const spoke = initialised({
    "Cargo.toml": '[package]\nname = "double"\nversion = "1.0.0"\nedition = "2021"\n\n[lib]\ndoctest = false\n',
    ".gitignore": "target/\nCargo.lock\n",
    "src/lib.rs": library("n"),
  }).with({ RUSTUP_HOME: process.env.RUSTUP_HOME ?? join(homedir(), ".rustup"), CARGO_NET_OFFLINE: "true" });
  expect(spoke.read("panels/default.yaml")).toContain("cargo test");
  forkAuditMerge(spoke, byMise, { change: { "src/lib.rs": library("2 * n") }, score: 100 });
});

test.each([{ type: "module" }, {}])("a Node project with %j keeps its .mise.toml and its file tasks", (manifest) => {
  const config = '# Our settings\n[env]\nBC_BRANCH_PREFIX = "bc/" # the default\n\n[task_config]\ndir = "{{cwd}}"\n';
  const spoke = initialised({
    ...SCORED,
    "package.json": JSON.stringify(manifest),
    ".mise.toml": `${config}\n[tasks.inline]\nrun = "true"\n`,
    "mise-tasks/hello": "#!/bin/sh\necho hello\n",
    ".mise/tasks/db/seed": "#!/bin/sh\n",
  });
  expect(spoke.has("mise.toml")).toBe(false);
  expect(spoke.read(".mise.toml").replace(/includes = \[[^\]]*\]\n/, "")).toContain(config);
  expect(taskNames(spoke)).toEqual([...HUB_TASKS, "db:seed", "hello", "inline"]);
  forkAuditMerge(spoke, byMise);
});

test("a spoke's own includes stay the only ones besides the hub", () => {
  const spoke = initialised({
    "mise.toml": including("jobs"),
    "jobs/hello": "#!/bin/sh\n",
    "mise-tasks/unused": "#!/bin/sh\n",
  });
  expect(taskNames(spoke)).toEqual([...HUB_TASKS, "hello"]);
});

const PACKAGES = {
  "packages/api/mise.toml": '[tasks.serve]\nrun = "true"\n',
  "packages/web/mise.toml": including("jobs"),
  "packages/web/jobs/bundle": "#!/bin/sh\n",
};

test("in a monorepo, the root's include serves every package", () => {
  const spoke = spokeOn(machine(), { ...SCORED, ...PACKAGES });
  expect(answer(spoke.at("packages/api"), byLauncher(HUB), "init").config).toBe("mise.toml");
  expect(spoke.git("status", "--porcelain")).toBe("?? mise.toml");
  spoke.commit();
  expect(taskNames(spoke.at("packages/api"))).toEqual([...HUB_TASKS, "serve"]);
  forkAuditMerge(spoke, byMise, { from: "packages/web" });
});

test("under monorepo_root, a package calls the tasks by their full names", () => {
  const root = 'monorepo_root = true\n\n[monorepo]\nconfig_roots = ["packages/*"]\n';
  const spoke = initialised({ ...SCORED, ...PACKAGES, "mise.toml": root });
  forkAuditMerge(spoke, (task) => ["mise", "run", `//:bc:${task}`], { from: "packages/api" });
});

test("an include in the global config serves a repository with no config", () => {
  const box = machine();
  box.at("home").write({ ".config/mise/config.toml": including(TASKS) });
  const spoke = spokeOn(box);
  expect(answer(spoke, byMise, "init").config).toBeNull();
  forkAuditMerge(spoke, byMise);
});
