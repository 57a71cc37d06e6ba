import type { TimelineNode } from "../ledger/formats.ts";
import { projectName } from "../ledger/state.ts";
import { nodesOf } from "../ledger/timeline.ts";
import type { Records } from "./project.ts";

/** What every picture of the history is drawn from. */
export interface Chronicle {
  project: string;
  nodes: TimelineNode[];
  /** Audits of a commit that their branch had moved on from, which say nothing of its score now. */
  past: Set<string>;
}

export function chronicleOf({ root, ledger: { history } }: Records): Chronicle {
  const past = new Set<string>();
  for (const { id, run } of history.audits.values()) if (run?.past) past.add(id);
  return { project: projectName(history, root), nodes: nodesOf(history), past };
}
