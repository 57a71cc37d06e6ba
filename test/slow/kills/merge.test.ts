import { expect } from "vitest";
import { testKills } from "../../support/kills.ts";

testKills("merge", {
  args: () => ["merge", "a", "--commit"],
  done(repo) {
    expect([repo.read("score"), repo.read("dir/new.txt"), repo.read("late.txt")]).toEqual([
      "90\n",
      "committed",
      "uncommitted",
    ]);
    expect([repo.git("rev-list", "--merges", "--count", "main"), repo.git("show", "bc/a:late.txt")]).toEqual([
      "1",
      "uncommitted",
    ]);
    expect(repo.nodes.filter(({ type }) => type === "merge")).toHaveLength(1);
    expect(repo.state).toMatchObject({
      worktrees: [],
      branches: { "bc/a": { status: "merged" }, "bc/b": { status: "abandoned" } },
    });
  },
});
