import { group, panel } from "../cli/fields.ts";
import { defineTask } from "../cli/task.ts";
import { auditForRanking } from "../engine/ship.ts";

export default defineTask({
  description: "A step of bc:rank: audit the forks and their baseline",
  step: "before",
  flags: { group, panel },
  run: async ({ group, panel }, session) => auditForRanking(await session.project(), group, panel),
  view: () => "",
});
