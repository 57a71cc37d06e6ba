import { describe, expect, test } from "vitest";
import { findInstalls } from "../../src/workspace/installs.ts";
import { lacks, panel, repository, SCORED, sandbox } from "../support/sandbox.ts";

test("setup is BC_SETUP, else scripts/setup, else the mise task", () => {
  const repo = repository({
    ...SCORED,
    "scripts/setup.sh": "echo script > by",
    "mise.toml": '[tasks.setup]\nrun = "echo mise > by"\n',
  });
  expect(repo.with({ BC_SETUP: "echo variable > by" }).fork("a").read("by")).toBe("variable\n");
  expect(repo.fork("b").read("by")).toBe("script\n");
  expect(repo.commit({ scripts: null }).fork("c").read("by")).toBe("mise\n");
  expect([repo.fork("d", null, "--no-setup").has("by"), repo.has("by")]).toEqual([false, false]);
});

test("a failed setup keeps the fork, and the retry it names works", () => {
  const repo = repository().with({ BC_SETUP: "echo no network; test -e ready" });
  const error = repo.fails(1, "fork", "a");
  expect(error.message).toMatch(/no network[\s\S]*is kept/);
  expect(error.hint).toMatch(/mise run bc:setup a$/);
  expect(repo.fails(1, "setup", "a").message.match(/^no network/gm)).toHaveLength(1);
  repo.at(repo.json("path", "a").path).write({ ready: "" });
  expect(repo.json("setup", "a").setup).toHaveLength(1);
});

test.each([
  [{ "package.json": "{}", "package-lock.json": "{}" }, "npm ci --no-audit --no-fund"],
  [{ "package.json": "{}", "pnpm-lock.yaml": "" }, "pnpm install --frozen-lockfile"],
  [{ "package.json": "{}", "bun.lock": "" }, "bun install --frozen-lockfile"],
  [{ "package.json": "{}", "yarn.lock": "" }, "yarn install --frozen-lockfile --non-interactive"],
  [{ "package.json": "{}", "yarn.lock": "", ".yarnrc.yml": "" }, "yarn install --immutable"],
  [{ "package.json": "{}", "yarn.lock": "__metadata:\r\n  version: 8\r\n" }, "yarn install --immutable"],
  [{ "package.json": '{"dependencies":{"a":"1"}}' }, "npm install --no-package-lock --no-audit --no-fund"],
  [{ "package.json": "{}" }, undefined],
  [{ "Cargo.lock": "" }, "cargo fetch --locked"],
  [{ "Gemfile.lock": "" }, "BUNDLE_FROZEN=true bundle install"],
  [{ "go.sum": "" }, "go mod download"],
])("%j is installed by %s", async (files, command) => {
  const [install] = await findInstalls(sandbox().at("p").write(files).path, undefined);
  expect(install?.command).toBe(command);
});

test("bc:init writes the detected panel, which judges as before", () => {
  const repo = repository({ Makefile: "test:\n\ttrue\nlint:\n\tfalse\n", "mise.toml": "" });
  const fork = repo.fork("a", { a: "a" });
  const [audit] = fork.json("audit").audits;
  expect(audit.agents.map(({ agent, required, composite }) => [agent, required, composite])).toEqual([
    ["tests", true, 100],
    ["lint", false, 0],
  ]);
  expect(repo.json("init").panel_written).toBe(true);
  expect(repo.read("panels/default.yaml")).toMatch(/^#.*\n[\s\S]*run: make test/);
  expect(fork.json("audit").reused).toEqual([audit.audit_id]);
  expect(repo.json("init").panel_written).toBe(false);
});

test(".worktreeinclude copies what it matches and git ignores, to forks and to judges", () => {
  const repo = repository({
    ".gitignore": ".env\n*.db\nconfig/\n",
    ".worktreeinclude": ".env\nconfig/\nnotes.txt\n",
    "panels/default.yaml": panel([{ name: "sees", run: "test -e .env -a ! -e big.db" }]),
  }).write({ ".env": "KEY=1", "config/deep/a.json": "{}", "big.db": "", "notes.txt": "" });
  repo.fork("first");
  const fork = repo.fork("a");
  expect(
    [".env", "config/deep/a.json", "big.db", "notes.txt", ".boardclaude/worktrees"].map((name) => fork.has(name)),
  ).toEqual([true, true, false, false, false]);
  expect(fork.json("audit").audits[0].composite.score).toBe(100);
});

test("bc:exec gives a fork's environment, runs scripts/run, and passes on the exit code", () => {
  const repo = repository({
    ...SCORED,
    "scripts/run": "#!/bin/sh\necho $BC_NAME $BC_BRANCH $BC_ROOT $BC_PORT $MODE\n",
    "mise.toml": '[env]\nMODE = "main"\n',
  });
  repo.fork("a", { "mise.toml": '[env]\nMODE = "own"\n' });
  repo.fork("b");
  const [a, b] = repo
    .bc("exec", "--all")
    .stdout.trim()
    .split("\n")
    .map((line) => line.split(" "));
  expect(a).toEqual(["a", "bc/a", repo.path, expect.stringMatching(/^\d{5}$/), "own"]);
  expect(b[3]).not.toBe(a[3]);
  expect(repo.bc("exec", "a", "--", "printf", "%s|", "a b", "--json", "$HOME", "it's").stdout).toBe(
    "a b|--json|$HOME|it's|",
  );
  expect(repo.bc("exec", "a", "--", "sh", "-c", "exit 7").code).toBe(7);
  const { code, stdout } = repo.bc("exec", "--json", "--all", "--", "sh", "-c", 'echo noise; test "$BC_NAME" = b');
  expect([code, JSON.parse(stdout).results.map(({ exit_code }) => exit_code)]).toEqual([1, [1, 0]]);
});

describe.skipIf(lacks("direnv"))("BC_ENV_FILE", () => {
  const withSecrets = (files) => {
    const repo = repository(files).write({ "../shared env": "TOKEN=s3cret\n" });
    return repo.with({ BC_ENV_FILE: repo.at("../shared env").path });
  };

  test("reaches forks through direnv and judges directly, and is never copied", () => {
    const repo = withSecrets({ "panels/default.yaml": panel([{ name: "sees", run: 'test "$TOKEN" = s3cret' }]) });
    const fork = repo.fork("a");
    expect(fork.read(".envrc")).not.toContain("s3cret");
    expect(fork.ok("direnv", "exec", ".", "sh", "-c", "echo $TOKEN $BC_NAME")).toBe("s3cret a");
    expect(fork.git("status", "--porcelain")).toBe("");
    expect(fork.json("audit").audits[0].composite.score).toBe(100);
  });

  test("never replaces or approves the project's own .envrc", () => {
    const fork = withSecrets({ ".envrc": "export OWN=1\n" }).fork("a");
    expect(fork.read(".envrc")).toBe("export OWN=1\n");
    expect(fork.run("direnv", "exec", ".", "true").stderr).toMatch(/blocked/);
  });
});

test("a download that fails stops nothing, since the judges may not need that package", () => {
  const repo = repository({ ...SCORED, "go.sum": "" });
  const bin = repo.at("../bin").write({ go: "#!/bin/sh\nexit 1\n" });
  const { code, stderr } = repo.with({ PATH: `${bin.path}:${repo.env.PATH}` }).bc("audit");
  expect([code, stderr]).toEqual([0, expect.stringContaining("so each build fetches what it needs")]);
});
