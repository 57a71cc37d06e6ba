import { expect } from "vitest";
import { testKills } from "../../support/kills.ts";

testKills("undo", {
  first: (repo) => repo.json("merge", "a", "--commit"),
  args: () => ["undo"],
  refusal: "no merge, abandon or clean to take back",
  done(repo) {
    expect([repo.read("score"), repo.has("dir"), repo.read("moved")]).toEqual(["50\n", false, "on"]);
    expect(repo.git("log", "--format=%s").match(/^revert/gm)).toHaveLength(1);
    expect(repo.nodes.filter(({ type }) => type === "undo")).toHaveLength(1);
    expect(Object.values(repo.state.branches).map(({ status }) => status)).toEqual(["active", "active"]);
    expect(repo.read(".boardclaude/worktrees/a/late.txt")).toBe("uncommitted");
  },
});
