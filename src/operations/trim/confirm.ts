import type { Candidate } from "../../engine/candidates.ts";
import type { Project } from "../../engine/project.ts";
import { toolCommit } from "../../git/commits.ts";
import { judge, type Side } from "../audit/index.ts";
import type { Subject } from "./subject.ts";

/** The baseline's results and the trimmed files', not yet recorded. */
export type Pair = [baseline: Side, trimmed: Side];

/** The original's own files need no new results. Gives the reason if a side could not be judged. */
export async function judgeFully(project: Project, subject: Subject, tree: string, budget?: number) {
  const { panel, start, original, baseline, base, fork } = subject;
  const commit = await toolCommit(project.git, tree, [base], "A trial");
  const candidate = await subject.candidateAt(commit, `${fork.branch}, trimmed`);
  const isWhole = candidate.content === original.audit.tree;
  const earlier = new Map<Candidate, Side["audit"]>();
  if (isWhole) earlier.set(start, baseline.audit).set(candidate, original.audit);
  const options = { budget, earlier, settles: isWhole ? undefined : ("verdict" as const) };
  return judge(project, panel, [start, candidate], options, async (sides, [unjudged]): Promise<Pair | string> => {
    return unjudged ? (unjudged.error.message.split("\n")[0] as string) : (sides as Pair);
  });
}
