import { expect } from "vitest";
import { requestsOf, withForge } from "../../support/forge.ts";
import { testKills } from "../../support/kills.ts";

testKills("pr", {
  first(repo) {
    repo.at(".boardclaude/worktrees/a").commit();
    repo.env.PATH = withForge(repo, "gh").env.PATH;
  },
  args: () => ["pr", "a"],
  done(repo) {
    expect(repo.git("ls-remote", "origin", "bc/a")).toContain(repo.git("rev-parse", "bc/a"));
    expect(requestsOf(repo)).toMatchObject([{ branch: "bc/a" }]);
  },
});
