// What the search asks of the world, and how it has the scheduler measure some commits side by side.
import { isSpeed } from "../../../base/text/changes.ts";
import type { Judge } from "../../../judges/panel/panel.ts";
import { type Audited, agentIn } from "../../../verdict/audited.ts";
import { sharedGainsOf } from "../../../verdict/findings/change.ts";
import type { MeasuredChange } from "../../../verdict/findings/lead.ts";
import { Gaps } from "../../../verdict/gaps.ts";
import { beginSampling, type Runner, sample } from "../../../verdict/schedule/index.ts";
import type { Memory } from "../../trim/index.ts";

export interface Lab<S extends Audited> {
  runner: Runner<S>;
  memory: Memory;
  /** A side for each commit. It has the rounds of an interrupted look with this key, and no others. */
  sidesAt(commits: string[], key: string): Promise<S[]>;
  /** Called between rounds. It may throw `OutOfBudget`. */
  pace(): void;
  /** For a merge: each branch that it brought in, oldest first, after the commit that the branch started from. */
  branchesOf(from: string, commit: string): Promise<string[][]>;
  /** Whether `commit` merges in nothing but what `line` has. */
  isTakenFrom(line: string, commit: string): Promise<boolean>;
  /** Says which range is being searched, and how many commits that has. */
  narrowed?(from: string, to: string, commits: number): void;
}

/** The measurement that is followed. */
export interface Followed {
  judge: Judge;
  name: string;
  /** For quick looks at a change that was proven on a shared core. They stay there, since they prove nothing. */
  isShared?: boolean;
}

/** The commits that gave no value. */
export interface Failed {
  failed: string[];
}

/** A panel's bounds and set samples are for scores. Here the measurements themselves are compared. */
export const forRounds = (judge: Judge): Judge => ({
  ...judge,
  samples: undefined,
  noise: undefined,
  best: undefined,
  worst: undefined,
  required: false,
});

export const changesFrom = (earlier: Audited, later: Audited, { name }: Judge): MeasuredChange[] =>
  new Gaps([later], earlier).lead(later, earlier, name).changes;

export async function remembered<T>({ recall, note }: Memory, key: string, find: () => Promise<T>): Promise<T> {
  const known = recall<T>(key);
  if (known !== undefined) return known;
  const found = await find();
  note(key, found);
  return found;
}

/** Rounds of these commits, until `doubt` names none of the changes from each to the next. */
export async function roundsOn<S extends Audited>(
  lab: Lab<S>,
  { judge, name, isShared }: Followed,
  commits: string[],
  key: string,
  doubt: (changes: MeasuredChange[]) => MeasuredChange | undefined,
): Promise<MeasuredChange[] | Failed> {
  const sides = await lab.sidesAt(commits, key);
  const changes = (): MeasuredChange[] =>
    sides
      .slice(1)
      .flatMap((side, n) => changesFrom(sides[n] as S, side, judge).filter(({ mine }) => mine.name === name))
      .map((one) => (isShared ? { ...one, together: sharedGainsOf(one.mine, one.theirs), mayShare: true } : one));
  if (!sides.every(lab.runner.canRun)) return { failed: commits.filter((_, n) => !lab.runner.canRun(sides[n] as S)) };
  const sampling = beginSampling(judge, sides, { compares: true, budget: Infinity });
  await sample(lab.runner, { ...sampling, only: [name] }, () => {
    const now = changes();
    const open = now.length === sides.length - 1 ? doubt(now) : undefined;
    if (!open) return undefined;
    lab.pace();
    const timing = isSpeed(open.mine) ? open : undefined;
    return { candidates: sides.slice(1), names: [name], timing, real: [], needsAll: false };
  });
  const found = changes();
  const hasValue = ({ audit }: S) => agentIn(audit, judge.name)?.measurements?.some((one) => one.name === name);
  return found.length === sides.length - 1 ? found : { failed: commits.filter((_, n) => !hasValue(sides[n] as S)) };
}
