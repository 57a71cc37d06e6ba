import { expect } from "vitest";
import { testKills } from "../../support/kills.ts";

testKills("fork", {
  args: () => ["fork", "c", "--carry"],
  refusal: "The fork c already exists",
  done: (repo) => expect(repo.read(".boardclaude/worktrees/c/notes.txt")).toBe("mine"),
});

testKills("rollback", {
  args: (repo) => ["rollback", repo.state.latest_audit],
  done: (repo) => expect(repo.nodes.filter(({ type }) => type === "rollback")).toHaveLength(1),
});
