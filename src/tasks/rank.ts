import type { Comparison } from "../ledger/schemas.ts";
import { compare } from "../operations/compare/index.ts";
import { format, viewComparison } from "./compare.ts";
import { group, panel } from "./declare/fields.ts";
import { defineTask, type Session } from "./declare/task.ts";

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
