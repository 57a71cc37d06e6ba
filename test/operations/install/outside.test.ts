import { expect, test } from "vitest";
import { including } from "../../support/hub.ts";
import { HUB, repository, SCORED } from "../../support/sandbox.ts";

const INCLUDE = including(`${HUB}/.mise/tasks`);

test.each([
  ["no [env]", `# Ours\n${INCLUDE}`],
  ["an [env]", `# Ours\n[env] # shared\nA = "1"\n\n${INCLUDE}`],
  ["a folder inside", `# Ours\nenv = { BC_WORKTREE_DIR = "forks" }\n${INCLUDE}`],
])("--outside puts forks beside a repository whose config has %s, with mise or without", (_, config) => {
  const repo = repository({ ...SCORED, "mise.toml": config });
  expect(repo.json("init", "--outside")).toMatchObject({ config: "mise.toml", worktree_dir: "../{repo}.forks/{name}" });
  expect([repo.read("mise.toml").startsWith("# Ours"), repo.json("init", "--outside").config]).toEqual([true, null]);
  expect(JSON.parse(repo.ok("mise", "run", "bc:fork", "a", "--json")).path).toBe(`${repo.path}.forks/a`);
  expect(repo.json("fork", "b").path).toBe(`${repo.path}.forks/b`);
});

test("only the first fork warns of a tool that would walk into it", () => {
  const repo = repository({ "package.json": JSON.stringify({ scripts: { test: "node --test" } }) });
  expect(repo.bc("fork", "a").stderr).toMatch(/node --test would also walk[\s\S]*bc:init --outside/);
  expect(repo.bc("fork", "b").stderr).not.toContain("--outside");
  expect(repository().bc("fork", "a").stderr).not.toContain("--outside");
});
