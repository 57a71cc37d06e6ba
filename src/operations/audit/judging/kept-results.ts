// A check's result belongs to its tree, its command and its setup. It is kept from the moment that it is known.
import { join } from "node:path";
import { discard, readBytes, toJson, writeAtomic } from "../../../base/disk/files.ts";
import { readStored } from "../../../base/disk/stored.ts";
import { digest } from "../../../base/ids.ts";
import { contentOf } from "../../../git/trees.ts";
import { mayNeed } from "../../../judges/gates/traces.ts";
import type { Judge } from "../../../judges/panel/panel.ts";
import { type AgentResult, agentSchema } from "../../../ledger/schemas/audit.ts";
import { agentIn, gaveNoResult } from "../../../verdict/audited.ts";
import { envFileOf } from "../../../workspace/environment.ts";
import type { Judging } from "./judging.ts";
import { judgesBefore } from "./order.ts";
import type { Side } from "./side.ts";

/** The user may have installed it since. */
const LACKS_SOMETHING = /not found|No such file|No module named|Cannot find (module|package)|is not installed/i;

const contents = new WeakMap<Side, Promise<string>>();

/** Undefined for a result that is never kept: an opinion, a held-out judge's, or one from outside the panel's order. */
async function placeOf({ project, panel, options }: Judging, side: Side, judge: Judge): Promise<string | undefined> {
  if (!judge.run || judge.held_out || judge.format === "report" || options.catchesUp === false) return undefined;
  const content = contents.get(side) ?? contentOf(project.git, side.commit);
  contents.set(side, content);
  const builders = judgesBefore(panel.judges, judge).filter((earlier) => {
    const result = agentIn(side.audit, earlier.name);
    return earlier.run && result && (earlier.build || mayNeed(judge, earlier, result.builds));
  });
  const envFile = envFileOf(project, project.root);
  const key = [
    await content,
    [judge, ...builders].map((one) => ({ ...one, weight: undefined })),
    [project.settings.setup, envFile && digest(readBytes(envFile) ?? ""), options.inPlace && side.candidate.folder],
    [project.build, await project.ledger.machine()],
    ...(judge.format === "same" ? [side.audit.base] : []),
  ];
  return join(project.store, "results", `${digest(JSON.stringify(key))}.json`);
}

/** The side must have the results of the judges before this one. */
export async function keptResult(judging: Judging, side: Side, judge: Judge): Promise<AgentResult | undefined> {
  const path = judging.options.fresh ? undefined : await placeOf(judging, side, judge);
  const result = path ? readStored(agentSchema, path) : undefined;
  return result && { ...result, weight: judge.weight };
}

export async function keepResult(judging: Judging, side: Side, judge: Judge, result: AgentResult): Promise<void> {
  const path = await placeOf(judging, side, judge);
  if (!path) return;
  const saysNothing =
    gaveNoResult(result) || result.same?.unchecked || (!result.raw?.tests && LACKS_SOMETHING.test(result.cause ?? ""));
  if (saysNothing) discard(path);
  else writeAtomic(path, toJson(result));
}
