import type { Ranked } from "../operations/audit/index.ts";
import { compareRanked } from "../operations/compare/index.ts";
import { group, handedOn, measuring, panel } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "A step of bc:ship: compare the audited forks",
  step: "before",
  flags: { group, panel, ...measuring, allow: handedOn("The holds that are waived") },
  depends: "_audit",
  async run(_, session) {
    const ranked = await session.before<Ranked>();
    return compareRanked(await session.project(), ranked);
  },
  view: () => "",
});
