import { toggle } from "../cli/fields.ts";
import { defineTask } from "../cli/task.ts";
import { diagnose } from "../engine/doctor.ts";
import { renderDiagnosis } from "../views/upkeep.ts";

export default defineTask({
  description: "Check the tools, the panel and the history",
  details: "Exits 1 if a check fails; warnings do not fail it.",
  flags: { fix: toggle("Mend what needs no decision") },
  run: async ({ fix }, session) => diagnose(await session.project(), fix, process.versions.node),
  view: renderDiagnosis,
});
