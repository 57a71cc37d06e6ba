import { expect, test } from "vitest";
import { outletsFor } from "../../scripts/release/outlets.ts";
import { machine } from "../support/hub.ts";
import { maintainer } from "../support/release.ts";

test("preflight names every fault at once, and the release goes no further", () => {
  const { checkout, release, snapshot } = maintainer(machine());
  checkout.commit({}, "fix: made elsewhere").git("push", "--quiet");
  checkout.git("switch", "--quiet", "--create", "topic", "HEAD~1");
  checkout.write({ "notes.txt": "", "package-lock.json": `${checkout.read("package-lock.json")}\n` });
  const before = snapshot();

  const { code, stdout, stderr } = release("full");
  expect(code).toBe(1);
  expect(stderr).toContain("Releases are made from main, and this is topic.");
  expect(stderr).toContain("The tree is dirty: notes.txt.");
  expect(stderr).toContain("package-lock.json has drifted from the last commit");
  expect(stderr).toContain("main on origin has commits that this checkout lacks.");
  expect(stdout + stderr).not.toContain("release:version");
  expect(snapshot()).toEqual(before);
});

test("preflight passes a clean checkout, and names what a committed lockfile lacks", () => {
  const { checkout, release } = maintainer(machine());
  expect(release("preflight").code).toBe(0);

  const manifest = checkout.readJson("package.json");
  manifest.dependencies.yaml = "^1.0.0";
  checkout.commit({ "package.json": JSON.stringify(manifest) });
  const drifted = expect.stringContaining("package-lock.json has drifted from package.json: yaml.");
  expect(release("preflight")).toMatchObject({ code: 1, stderr: drifted });
  expect(release("status")).toMatchObject({ code: 0, stdout: drifted });
});

test("release:dry names the next version, and leaves nothing", () => {
  const { checkout, release, snapshot } = maintainer(machine());
  checkout.git("tag", "v1.2.3");
  checkout.commit({}, "feat!: rename the tasks");
  const before = snapshot();

  const { code, stdout, stderr } = release("dry");
  expect(code, stdout + stderr).toBe(0);
  expect(stdout).toContain("Would release v2.0.0 (major)");
  expect(stdout).toContain("rename the tasks");
  expect(snapshot()).toEqual(before);
  expect(release("status").stdout).toContain("Last release: v1.2.3, not found on origin\nUnreleased: 1 commit\n");
});

test.each([
  [{}, "https://example.invalid/hub.git", []],
  [{ NPM_TOKEN: "", GH_TOKEN: "set" }, "https://example.invalid/hub.git", ["@semantic-release/github"]],
  [{ GITHUB_TOKEN: "set" }, "git@example.invalid:hub.git", ["@semantic-release/github"]],
  [{ NPM_TOKEN: "set" }, "https://example.invalid/hub.git", ["@semantic-release/npm"]],
  [{ NPM_TOKEN: "set", GITHUB_TOKEN: "set" }, "file:///hub.git", []],
])("with %j and the remote %s, it would publish through %j", (env, remote, plugins) => {
  expect(outletsFor(env, remote).plugins.map((plugin) => [plugin].flat()[0])).toEqual(plugins);
});
