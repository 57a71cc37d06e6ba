import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { expect, test } from "vitest";
import { manifest, scoredBy, scores } from "../../support/judged.ts";
import { lacks } from "../../support/sandbox.ts";

/** Counts the installs, in `../home/installs`. */
function counting(repo, manager) {
  const script = `#!/bin/sh\ntest $1 = rebuild || printf . >>"$HOME/installs"\nexec "${repo.sh(`command -v ${manager}`)}" "$@"\n`;
  repo.write({ [`../bin/${manager}`]: script, "../home/installs": "" });
  return repo.with({ PATH: `${repo.at("../bin").path}:${repo.env.PATH}`, npm_config_offline: "true" });
}

const installs = (repo) => repo.read("../home/installs").length;

/** A project whose lockfile names `dep` from the registry, and an npm cache that has it. */
function withDependency(run, scripts) {
  const dependencies = { dep: "1.0.0" };
  const repo = scoredBy(run, { ".gitignore": "node_modules\nbuilt\n", score: "60" });
  const dep = repo.at("../dep").write({ "package.json": manifest({ name: "dep", scripts }), "index.js": "whole" });
  dep.sh("npm pack --ignore-scripts; npm cache add ./dep-1.0.0.tgz");
  const integrity = `sha512-${createHash("sha512")
    .update(readFileSync(`${dep.path}/dep-1.0.0.tgz`))
    .digest("base64")}`;
  const resolved = "https://registry.npmjs.org/dep/-/dep-1.0.0.tgz";
  const entry = { version: "1.0.0", resolved, integrity, hasInstallScript: Boolean(scripts) };
  const lock = { lockfileVersion: 3, packages: { "": { dependencies }, "node_modules/dep": entry } };
  repo.commit({ "package.json": JSON.stringify({ dependencies }), "package-lock.json": JSON.stringify(lock) });
  return counting(repo, "npm");
}

const SPOILS = "grep -q whole node_modules/dep/index.js && echo spoilt >node_modules/dep/index.js && cat score";

test("an npm install that ran no code is copied, so that no checkout can spoil another's", () => {
  const repo = withDependency(SPOILS);
  repo.fork("a").write({ score: "90" }).sh(SPOILS);
  expect(scores(repo, "--all")).toEqual([60, 90]);
  repo.at(".boardclaude/worktrees/a").write({ score: "80" });
  expect([scores(repo, "a"), installs(repo)]).toEqual([[80], 1]);
  expect([scores(repo, "a", "--fresh"), installs(repo)]).toEqual([[80], 2]);
});

test("what a dependency's install script made is never reused", () => {
  const repo = withDependency("cat node_modules/dep/made", { postinstall: "cp ../../score made" });
  const fork = repo.fork("a").write({ score: "90" });
  expect(scores(repo, "a")).toEqual([90]);
  expect([scores(fork.write({ score: "80" })), installs(repo)]).toEqual([[80], 1]);
});

test("a script that fails is left to the real install, which says so", () => {
  const repo = withDependency("cat score", { postinstall: "echo no compiler; exit 3" });
  expect(repo.fails(1, "audit").message).toMatch(/no compiler/);
  expect(installs(repo)).toBe(2);
});

test("with no lockfile, the sides share one install, though one adds a script", () => {
  const repo = scoredBy("node -p 'require(\"lib\")'", {
    ".gitignore": "node_modules\n",
    "package.json": manifest({ workspaces: ["lib"] }),
    "lib/package.json": manifest({ name: "lib" }),
    "lib/index.js": "module.exports = 60",
  });
  const edits = {
    "lib/index.js": "module.exports = 90",
    "package.json": manifest({ workspaces: ["lib"], scripts: { a: "b" } }),
  };
  repo.fork("a", edits, "--no-setup");
  expect([scores(counting(repo, "npm"), "--all"), installs(repo)]).toEqual([[60, 90], 1]);
});

test("with no lockfile, judges get the versions that the user has installed, and no lockfile is left", () => {
  const repo = withDependency("grep -q whole node_modules/dep/index.js && test ! -e package-lock.json && cat score");
  repo.sh("npm ci; git rm -q package-lock.json");
  // Offline, only the user's record says where this version is.
  expect(scores(repo.commit())).toEqual([60]);
});

test("a kept checkout has its install, and nothing that a judge left; bc:clean frees it", () => {
  const leaves = "mkdir built node_modules/.cache && test ! -s tracked && echo edited >tracked";
  const repo = scoredBy(`${leaves} && pwd >$HOME/place && node -p 'require("lib")'`, {
    ".gitignore": "node_modules\nbuilt\n",
    "package.json": manifest({ dependencies: { lib: "workspace:*" } }),
    "pnpm-workspace.yaml": "packages: [lib]\n",
    "lib/package.json": manifest({ name: "lib" }),
    "lib/index.js": "module.exports = 60",
    tracked: "",
  });
  repo.ok("pnpm", "install", "--offline", "--lockfile-only");
  const user = counting(repo.commit(), "pnpm");
  expect(scores(user)).toEqual([60]);
  expect([scores(user.write({ "lib/index.js": "module.exports = 90" })), installs(user)]).toEqual([[90], 1]);
  const place = repo.read("../home/place").trim();
  expect(repo.has(place)).toBe(true);
  expect(repo.json("clean").freed_bytes).toBeGreaterThan(0);
  expect(repo.has(place)).toBe(false);
});

test.skipIf(lacks("cargo"))("a kept cargo build is incremental, and follows every edit", () => {
  const crate = (name, more = "") => `[package]\nname = "${name}"\nversion = "1.0.0"\n${more}`;
  const repo = scoredBy("cargo run --offline 2>$HOME/built", {
    ".gitignore": "target\nCargo.lock\n",
    "Cargo.toml": crate("app", '[dependencies]\npart = { path = "part" }\n'),
    "src/main.rs": 'extern crate part; fn main() { println!("{}", part::N + 10); }',
    "part/Cargo.toml": crate("part"),
    "part/src/lib.rs": "pub const N: u8 = 50;",
  }).with({ RUSTUP_HOME: process.env.RUSTUP_HOME ?? `${homedir()}/.rustup` });
  expect(scores(repo)).toEqual([60]);
  expect(scores(repo.write({ "src/main.rs": repo.read("src/main.rs").replace("10", "20") }))).toEqual([70]);
  expect(repo.read("../home/built")).not.toContain("Compiling part");
  expect(scores(repo.write({ "part/src/lib.rs": "pub const N: u8 = 70;" }))).toEqual([90]);
});

test.skipIf(lacks("go"))("go test does not answer from its cache in a kept checkout", () => {
  const repo = scoredBy("go test ./... >$HOME/tested && echo 60", {
    "go.mod": "module app\n",
    "app_test.go": 'package app\nimport "testing"\nfunc TestOne(t *testing.T) {}\n',
  });
  expect([scores(repo), scores(repo.write({ note: "" }))]).toEqual([[60], [60]]);
  expect(repo.read("../home/tested")).toMatch(/^ok\s+app\s+[\d.]+s/);
});
