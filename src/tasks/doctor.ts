import { diagnose } from "../operations/upkeep/index.ts";
import { renderDiagnosis } from "../views/upkeep.ts";
import { toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Check the installed tools, the configuration and the stored history",
  details: ["It exits 1 if a check fails. Warnings do not fail it."],
  flags: { fix: toggle("Repair the problems that need no decision from you") },
  run: async ({ fix }, session) => diagnose(await session.project(), fix, process.versions.node),
  view: renderDiagnosis,
});
