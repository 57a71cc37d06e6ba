import pLimit from "p-limit";
import { settleAll } from "../base/concurrency.ts";
import type { Context } from "../base/context.ts";
import type { Checkout } from "../workspace/checkout.ts";
import type { Reading } from "./formats/reading.ts";
import { isSampled, type Judge, type Panel } from "./panel/panel.ts";
import type { Subject } from "./prompt.ts";
import { type Failure, logOf, runJudge } from "./run.ts";

/** One judge's runs on one candidate. A failure ends them. */
export interface JudgeRuns {
  judge: Judge;
  log: string;
  readings: Reading[];
  failure?: Failure;
}

/** Runs `work` while no other audit of this repository is sampling. */
type Alone = (work: () => Promise<void>) => Promise<void>;

/** Splits the panel, in order, into runs of ordinary judges and single sampled ones. */
function stagesOf(judges: Judge[]): number[][] {
  const stages: number[][] = [];
  judges.forEach((judge, position) => {
    const previous = judges[position - 1];
    if (previous && !isSampled(previous) && !isSampled(judge)) stages.at(-1)?.push(position);
    else stages.push([position]);
  });
  return stages;
}

/** Runs the whole panel on every candidate. The result has one list of judgeRuns for each checkout. */
export async function hear(
  context: Context,
  panel: Panel,
  checkouts: (Checkout & { subject(): Promise<Subject> })[],
  alone: Alone,
): Promise<JudgeRuns[][]> {
  const limit = pLimit(context.settings.jobs);
  const cases = checkouts.map((checkout) => ({
    checkout,
    judgeRuns: panel.judges.map((judge, n): JudgeRuns => ({ judge, log: logOf(checkout, judge, n), readings: [] })),
  }));

  const run = async ({ checkout, judgeRuns }: (typeof cases)[number], position: number, note = "", counts = true) => {
    const runs = judgeRuns[position];
    if (!runs || runs.failure) return;
    context.report.progress(checkout.name, `${runs.judge.name}${note}`);
    const result = await runJudge(context, checkout, runs.judge, runs.log, checkout.subject).finally(() =>
      context.report.progress(checkout.name, null),
    );
    if ("failure" in result) runs.failure = result;
    else if (counts) runs.readings.push(result);
  };

  const sample = async (position: number, { samples, warmup }: Judge): Promise<void> => {
    const rounds = samples ?? 1;
    for (let round = samples ? -warmup : 0; round < rounds; round++) {
      // Each round starts one candidate later, so none always runs first or always follows the same one.
      const first = Math.max(round, 0) % cases.length;
      const note = round < 0 ? ", warm-up" : `, sample ${round + 1}/${rounds}`;
      for (const one of [...cases.slice(first), ...cases.slice(0, first)]) await run(one, position, note, round >= 0);
    }
  };

  for (const stage of stagesOf(panel.judges)) {
    const [position = 0] = stage;
    const judge = panel.judges[position];
    const inOrder = async (one: (typeof cases)[number]): Promise<void> => {
      for (const next of stage) await run(one, next);
    };
    if (judge && isSampled(judge)) await alone(() => sample(position, judge));
    else await settleAll(cases.map((one) => limit(inOrder, one)));
  }
  return cases.map(({ judgeRuns }) => judgeRuns);
}
