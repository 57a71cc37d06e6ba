import { realpathSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import {
  answer,
  byMise,
  byProgram,
  cleanClone,
  forkAuditMerge,
  HUB_TASKS,
  machine,
  spokeOn,
  taskNames,
} from "../support/hub.ts";
import { SCORED } from "../support/sandbox.ts";

// With --no, npx runs what is installed and never looks the name up.
const byNpx = byProgram("npx", "--no", "--", "mise-bc");

function installLocally(box, source) {
  const spoke = spokeOn(box, { ...SCORED, "package.json": '{ "private": true, "type": "module" }\n' });
  spoke.ok("npm", "install", "--save-dev", source);
  return spoke.commit();
}

function installGlobally(box, source) {
  const prefix = join(box.dir, "prefix");
  const spoke = spokeOn(box).with({ PATH: `${prefix}/bin:${box.env.PATH}` });
  spoke.ok("npm", "install", "--global", "--prefix", prefix, source);
  return { spoke, installed: join(prefix, "lib/node_modules/mise-bc") };
}

function useAsInclude(spoke, way, include) {
  expect(answer(spoke, way, "init").include).toBe(include);
  expect(taskNames(spoke.commit())).toEqual(HUB_TASKS);
  forkAuditMerge(spoke, byMise, { name: "included" });
}

describe("a tarball packed from a clean clone", () => {
  const made = {};
  const pack = ({ box, hub }) => JSON.parse(hub.ok("npm", "pack", "--json", "--pack-destination", box.dir))[0];

  beforeAll(() => {
    made.box = machine({ registry: true, keep: true });
    made.hub = cleanClone(made.box);
    made.packed = pack(made);
    made.tarball = join(made.box.dir, made.packed.filename);
  });
  afterAll(() => made.box?.remove());

  test("holds the build and no sources, and is the same once the clone has been used", () => {
    const paths = made.packed.files.map(({ path }) => path);
    expect(paths).toEqual(expect.arrayContaining(["dist/bundle.cjs", "dist/licenses.txt", ".mise/tasks/bc/fork"]));
    expect(paths.filter((path) => /^(src|scripts|test|mise\.toml|dist\/\.)/.test(path))).toEqual([]);
    made.hub.ok("bin/mise-bc.cjs");
    expect(pack(made).integrity).toBe(made.packed.integrity);
  });

  test("installs locally, for npx and as an include", () => {
    const spoke = installLocally(machine({ registry: true }), made.tarball);
    forkAuditMerge(spoke, byNpx);
    useAsInclude(spoke, byNpx, "node_modules/mise-bc/.mise/tasks");
  });

  test("installs globally, for mise-bc and as an include", () => {
    const { spoke, installed } = installGlobally(machine({ registry: true }), made.tarball);
    expect(spoke.ok("mise-bc", "--version")).toBe(made.packed.version);
    expect(spoke.run("mise-bc")).toMatchObject({ stdout: expect.stringContaining("mise-bc fork"), stderr: "" });
    forkAuditMerge(spoke, byProgram("mise-bc"));
    useAsInclude(spoke, byProgram("mise-bc"), join(installed, ".mise/tasks"));
  });
});

describe("npm install git+file://", () => {
  test("works locally", () => {
    const box = machine({ registry: true });
    const hub = cleanClone(box);
    const spoke = installLocally(box, `git+${pathToFileURL(hub.path)}`);
    hub.write({ ".": null });
    // Else each fork's setup would prepare the git package again.
    forkAuditMerge(spoke.with({ BC_SETUP: "true" }), byNpx);
  });

  test("works globally, once npm's temporary clone is gone", () => {
    const box = machine({ registry: true });
    const hub = cleanClone(box);
    const { spoke, installed } = installGlobally(box, `git+${pathToFileURL(hub.path)}`);
    hub.write({ ".": null });
    expect(realpathSync(installed)).toBe(installed);
    forkAuditMerge(spoke, byProgram("mise-bc"));
    useAsInclude(spoke, byProgram("mise-bc"), join(installed, ".mise/tasks"));
  });
});
