// The measurement to follow: the largest proven loss between the ends, or else the largest gain.
import { BcError } from "../../base/errors.ts";
import { estimateText } from "../../base/text/changes.ts";
import { quote } from "../../base/text/words.ts";
import type { Judge, Panel } from "../../judges/panel/panel.ts";
import { agentIn } from "../../verdict/audited.ts";
import { byInterest, compareEnds, type Ends } from "./search/findings.ts";
import type { Bisecting } from "./session.ts";

/** Why each end of the latest look gave no result, if it gave none. */
function troublesOf({ sides, checkouts }: Bisecting, { name }: Judge): (string | undefined)[] {
  return sides.map((side) => {
    const { critical_issues: [issue] = [], cause } = agentIn(side.audit, name) ?? {};
    return checkouts.setbackOf(side) ?? (issue && [issue, cause].filter(Boolean).join("\n  "));
  });
}

function unmeasured([good, bad]: (string | undefined)[], [older = "", newer]: string[]): BcError {
  const trouble = bad ?? good;
  const message = trouble
    ? `${bad ? newer : older} could not be measured: ${trouble}`
    : `${older} and ${newer} have no measurement in common.`;
  if (trouble?.includes("timed out")) {
    const other =
      good && bad
        ? "Both ends have to"
        : `${bad ? older : newer} finished in time, so the change may be large. But both ends have to`;
    const hint = `${other} finish for a search.\nGive the benchmark a smaller input, pick a shorter one with --only, or raise the judge's timeout in the panel.`;
    return new BcError("not-measured", message, hint);
  }
  const hint = bad
    ? "Mend the command, or name another with --bench <command>."
    : `Start from a later commit, or give every commit the old benchmarks with --bench-from ${quote(older)}.\nOnly files with "bench" in their path, and pinned ones, are carried to other commits.`;
  return new BcError("not-measured", message, hint);
}

/** `budget` is for each judge's rounds. */
export async function followedBetween(
  session: Bisecting,
  panel: Panel,
  judges: Judge[],
  { commits, names, budget }: { commits: string[]; names: string[]; budget: number },
): Promise<Ends & { others: string[] }> {
  const found: Ends[] = [];
  const failures: BcError[] = [];
  for (const judge of judges) {
    let own = await compareEnds(session, judge, commits, budget);
    // A written panel may count on what its earlier judges build.
    if (own.length === 0 && panel.files.length > 0 && panel.judges[0]?.name !== judge.name) {
      session.checkouts.catchesUpFor = judge;
      session.memory.note(`catches up ${judge.name}`, true);
      own = await compareEnds(session, judge, commits, budget, "after the other judges");
      session.checkouts.catchesUpFor = undefined;
    }
    found.push(...own);
    if (own.length === 0) failures.push(unmeasured(troublesOf(session, judge), names));
  }
  const [ends] = found.filter(({ isProven }) => isProven).sort(byInterest);
  if (ends) {
    const isLate = session.memory.recall(`catches up ${ends.judge}`);
    session.checkouts.catchesUpFor = isLate ? judges.find(({ name }) => name === ends.judge) : undefined;
    return { ...ends, others: failures.map(({ message }) => message) };
  }
  session.forget();
  if (failures[0]) throw failures[0];
  const [nearest] = found.sort(byInterest) as [Ends];
  const size = nearest.change === 0 ? "the same" : estimateText(nearest.change, nearest.interval, nearest);
  const message = `No change between ${names.join(" and ")} is proven, so there is no commit to find. ${nearest.name} measured ${size}.`;
  throw new BcError("no-change", message, "Try an older start, or a benchmark that shows the change.", "scores");
}
