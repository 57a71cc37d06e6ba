import { expect } from "vitest";
import { testKills } from "../../support/kills.ts";

testKills("audit", {
  args: () => ["audit", "b", "--fresh"],
  done: (repo) => expect(repo.state.current_audit.state).toBe("COMPLETE"),
});
