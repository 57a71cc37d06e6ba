import { expect } from "vitest";
import { testKills } from "../../support/kills.ts";

testKills("abandon", {
  args: () => ["abandon", "b"],
  done: (repo) => expect(repo.state.branches["bc/b"]).toMatchObject({ status: "abandoned", worktree_path: null }),
});

testKills("restore", {
  first: (repo) => repo.json("abandon", "b"),
  args: () => ["restore", "b"],
  done: (repo) => expect(repo.state.branches["bc/b"].status).toBe("active"),
});
