// The full rules on a part of the diff: every judge, new checkouts and fresh rounds against the baseline.
import { some } from "../../base/words.ts";
import type { Candidate } from "../../engine/candidates.ts";
import type { Project } from "../../engine/project.ts";
import { toolCommit } from "../../git/commits.ts";
import { Gaps } from "../../verdict/gaps.ts";
import { holdsOf } from "../../verdict/holds.ts";
import { judge, type Side } from "../audit/index.ts";
import { type Gain, gainsOver } from "./search/gains.ts";
import type { Refusal } from "./search/search.ts";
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

/** What the trimmed files do wrong that the original does not. `losses` are what later trials can look for. */
export function objectionTo(subject: Subject, [start, trimmed]: Pair): (Refusal & { losses?: Gain[] }) | undefined {
  const { original, baseline, gaps: before } = subject;
  const gaps = new Gaps([trimmed], start);
  const failed = gaps.failedGates(trimmed);
  if (failed.length > 0) return { refused: `it fails the gate ${some(failed)}` };
  const known = gainsOver(before, baseline, original).map(({ title }) => title);
  const losses = gainsOver(gaps, start, trimmed).filter(({ title }) => !known.includes(title));
  if (losses.length > 0) return { refused: `it is worse on ${some(losses.map(({ title }) => title))}`, losses };
  const gains = before.beats(original, baseline) ? gaps.beats(trimmed, start) : gainsOver(gaps, trimmed, start)[0];
  if (!gains) return { refused: "its gain is not proven" };
  const held = holdsOf(before, original).map(({ kind }) => kind);
  const hold = holdsOf(gaps, trimmed).find(({ kind }) => !held.includes(kind));
  return hold && { refused: `it has a hold (${hold.kind})`, isFinal: true };
}
