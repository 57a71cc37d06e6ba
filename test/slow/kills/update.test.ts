import { expect } from "vitest";
import { testKills } from "../../support/kills.ts";

testKills("update", {
  args: () => ["update", "b"],
  done: (repo) => expect(repo.git("rev-parse", "bc/b^2")).toBe(repo.head),
});

testKills("rebase", {
  // The fork's old commit is kept under refs/bc/before/.
  refs: "--glob=refs/bc/before/*",
  args: () => ["update", "b", "--rebase"],
  done: (repo) => expect(repo.git("rev-parse", "bc/b^@")).toBe(repo.head),
});
