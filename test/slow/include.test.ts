import { expect, test } from "vitest";
import {
  answer,
  byLauncher,
  byMise,
  cleanClone,
  forkAuditMerge,
  HUB_TASKS,
  including,
  machine,
  serve,
  spokeOn,
  taskNames,
} from "../support/hub.ts";
import { HUB, SCORED } from "../support/sandbox.ts";

const INSTALLING = /mise-bc: installing its dependencies/g;
const BUILDING = /mise-bc: building/g;

function expectRuntimeOnly(hub) {
  const { dependencies, devDependencies } = hub.readJson("package.json");
  const isInstalled = (name) => hub.has(`node_modules/${name}`);
  expect(Object.keys(dependencies).filter(isInstalled)).toEqual(Object.keys(dependencies));
  expect(Object.keys(devDependencies).filter(isInstalled)).toEqual([]);
  expect(hub.git("status", "--porcelain")).toBe("");
}

test("a git:: include installs and builds once for two first runs at once", async () => {
  const box = machine({ registry: true });
  const hub = cleanClone(box);
  hub.git("tag", "v1.0.0");
  const url = await serve(box, hub);
  hub.write({ ".": null });
  const spoke = spokeOn(box);
  answer(spoke, byLauncher(HUB), "init", "--hub", `${url}#v1.0.0`);
  spoke.commit();

  const runs = await Promise.all(["one", "two"].map((name) => spoke.spawn(...byMise("fork"), name, "--json").done));
  const said = runs.map(({ stderr }) => stderr).join("");
  expect(
    runs.map(({ code }) => code),
    said,
  ).toEqual([0, 0]);
  expect(runs.map(({ stdout }) => JSON.parse(stdout).branch)).toEqual(["bc/one", "bc/two"]);
  expect(said.match(INSTALLING)).toHaveLength(1);
  expect(said.match(BUILDING)).toHaveLength(1);

  const { source } = JSON.parse(spoke.ok("mise", "tasks", "info", "bc:fork", "--json"));
  expectRuntimeOnly(spoke.at(source).at("../../../.."));
  expect(taskNames(spoke)).toEqual(HUB_TASKS);
  expect(spoke.run(...byMise("status"))).toMatchObject({ code: 0, stderr: "" });
  forkAuditMerge(spoke, byMise);
  expect(spoke.has("node_modules")).toBe(false);

  answer(spoke, byMise, "init", "--vendor");
  expect(spoke.read("mise.toml")).not.toContain("git::");
  expect(taskNames(spoke)).toEqual(HUB_TASKS);
});

test("a plain clone included by path builds itself, and again when its sources change", () => {
  const box = machine({ registry: true });
  const spoke = spokeOn(box, {
    ...SCORED,
    ".gitignore": "/tools/\n",
    "package.json": '{ "private": true, "workspaces": ["tools/*"] }',
    "mise.toml": `[env]\nBC_SETUP = "true"\n${including("tools/hub/.mise/tasks")}`,
  });
  const hub = cleanClone(box, "spoke/tools/hub");

  const first = spoke.run(...byMise("status"), "--json");
  expect(first.stderr).toMatch(INSTALLING);
  expect(JSON.parse(first.stdout)).toHaveProperty("branches");
  expectRuntimeOnly(hub);
  forkAuditMerge(spoke, byMise);

  hub.commit({ "src/tasks/list.ts": hub.read("src/tasks/list.ts").replace("Start with:", "Begin with:") });
  const changed = spoke.run("mise", "run", "bc");
  expect(changed.stdout).toContain("Begin with:");
  expect(changed.stderr).toBe("mise-bc: building\n");
  expect(spoke.run("mise", "run", "bc").stderr).toBe("");
});

test("a first run that cannot install says so, and the next one recovers", () => {
  const box = machine({ registry: true });
  const status = byLauncher(cleanClone(box).path)("status");
  const spoke = spokeOn(box);

  const offline = spoke.with({ npm_config_offline: "true", npm_config_cache: `${box.dir}/cache` });
  const { code, stdout } = offline.run(...status, "--json");
  expect(code).toBe(1);
  expect(JSON.parse(stdout).error.message).toContain("the first run needs npm and its registry");
  expect(JSON.parse(spoke.ok(...status, "--json"))).toHaveProperty("branches");
});

test("bc:init --vendor takes a URL, and leaves no clone behind", async () => {
  const box = machine({ registry: true });
  const url = await serve(box, cleanClone(box));
  const spoke = spokeOn(box);
  expect(spoke.fails(1, "init", "--vendor", "--hub", `${url}#no-such-tag`).code).toBe("bad-hub");
  expect(spoke.git("status", "--porcelain")).toBe("");

  spoke.json("init", "--vendor", "--hub", url);
  expect(box.at("tmp").list().join()).not.toContain("mise-bc-hub");
  forkAuditMerge(spoke.commit(), byMise);
});
