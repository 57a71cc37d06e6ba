import { group, panel } from "../cli/fields.ts";
import { defineTask, type Session } from "../cli/task.ts";
import { compare } from "../engine/compare.ts";
import type { Comparison } from "../ledger/formats.ts";
import { format, viewComparison } from "./compare.ts";

export async function rank(options: { group?: string; panel?: string }, session: Session): Promise<Comparison> {
  await session.before();
  return compare(await session.project(), { names: [], ranking: true, ...options });
}

export default defineTask({
  description: "Audit the active forks, then compare them",
  flags: { group, panel, format },
  depends: "_audit",
  run: rank,
  view: viewComparison,
});
