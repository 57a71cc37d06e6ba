import { forksInScope } from "../../engine/find.ts";
import { Panels } from "../../engine/panels.ts";
import type { Project } from "../../engine/project.ts";
import { auditAll, withBaselines } from "../audit/index.ts";

/** The first step of ranking: current audits of the forks that a comparison would take, and of their baseline. */
export async function auditForRanking(
  project: Project,
  group: string | undefined,
  panel: string | undefined,
): Promise<void> {
  const candidates = await withBaselines(project, forksInScope(project, group));
  await auditAll(project, new Panels(project, panel), candidates, { together: true });
}
