import type { Records } from "../../engine/project.ts";
import { projectName } from "../../ledger/publish/state.ts";
import { nodesOf } from "../../ledger/publish/timeline.ts";
import type { TimelineNode } from "../../ledger/schemas/timeline.ts";

/** What every picture of the history is drawn from. */
export interface Timeline {
  project: string;
  nodes: TimelineNode[];
  /** Audits of a commit that their branch had moved on from, which say nothing of its score now. */
  past: Set<string>;
}

export function timelineOf({ root, ledger: { history } }: Records): Timeline {
  const past = new Set<string>();
  for (const { id, run } of history.audits.values()) if (run?.past) past.add(id);
  return { project: projectName(history, root), nodes: nodesOf(history), past };
}
