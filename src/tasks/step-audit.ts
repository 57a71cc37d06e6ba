import { auditForRanking } from "../operations/compare/index.ts";
import { group, panel } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "A step of bc:rank: audit the forks and their baseline",
  step: "before",
  flags: { group, panel },
  run: async ({ group, panel }, session) => auditForRanking(await session.project(), group, panel),
  view: () => "",
});
