// `format: same`: a gate that passes where a candidate answers as its baseline does.

import { count } from "../../../base/text/words.ts";
import type { Project } from "../../../engine/project.ts";
import type { Reading } from "../../../judges/formats/reading.ts";
import type { Judge } from "../../../judges/panel/panel.ts";
import type { AgentResult } from "../../../ledger/schemas/audit.ts";
import { agentIn } from "../../../verdict/audited.ts";
import { emptyResult, setResult, withRun } from "../../../verdict/results.ts";
import type { Judging } from "../judging/judging.ts";
import { keepResult, keptResult } from "../judging/kept-results.ts";
import type { Side } from "../judging/side.ts";
import { commandFor, type SeedsCompared, seedsFor } from "./ask.ts";
import { askBeside } from "./baseline.ts";

function readingOf({ run = "", build }: Judge, compared: SeedsCompared): Reading {
  const { seeds, seed, difference, ignored, unchecked, alwaysFails } = compared;
  const notes = [
    alwaysFails && "the command fails on both sides, for every seed",
    ignored && `ignored what differs between two runs of the baseline, such as ${ignored}`,
  ];
  const note = notes.filter(Boolean).join("; ") || undefined;
  if (difference) {
    const found = `${difference}. To see it, run on each side:  ${commandFor(build ? `${build} && ${run}` : run, seed)}`;
    return { values: [0], passed: false, summary: "other answers", cause: found, weaknesses: [found], note };
  }
  const summary = unchecked ? "checked nothing" : `same on ${count(seeds.length, "seed")}`;
  return { values: [100], passed: true, summary, note };
}

/** By an absolute path both sides would run the main checkout's code, and agree. Ignored files are tools and data. */
async function tiedToRoot({ root, git }: Project, { run = "" }: Judge): Promise<SeedsCompared | undefined> {
  for (const rest of ` ${run}`.split(root).filter((_, n, parts) => /[\s"'=:]$/.test(parts[n - 1] ?? ""))) {
    const path = /^(\/[^\s"';&|:)]*|(?=[\s"';&|:)]|$))/.exec(rest)?.[0];
    if (path !== undefined && (await git.at(root).attempt(["check-ignore", `.${path}`])).code === 1)
      return { seeds: [], unchecked: `it names ${root}${path}, which is the same on both sides. Use a relative path` };
  }
  return undefined;
}

async function resultFor(judging: Judging, side: Side, sides: Side[], judge: Judge, base?: string) {
  const resultOf = (reading: Reading): AgentResult => ({
    ...withRun(emptyResult(judge, judging.logOf(side, judge)), judge, reading),
    builds: false,
  });
  if (!base) return resultOf({ values: [100], passed: true, summary: "the reference" });
  const kept = await keptResult(judging, side, judge);
  if (kept) return kept;
  const found =
    (await tiedToRoot(judging.project, judge)) ?? (await askBeside(judging, side, sides, judge, seedsFor(judge, base)));
  const result = { ...resultOf(readingOf(judge, found)), same: { against: base, ...found } };
  await keepResult(judging, side, judge, result);
  return result;
}

/** Gives each side a result against its present baseline. They take turns, since they share that checkout. */
export async function runSame(judging: Judging, sides: Side[], judge: Judge): Promise<void> {
  for (const side of sides) {
    const known = agentIn(side.audit, judge.name);
    const base = (!side.isBaseline && side.audit.base) || undefined;
    const holds = base ? known?.same?.against === base && !known.same.unchecked : known?.passed;
    if (holds) continue;
    setResult(side, await resultFor(judging, side, sides, judge, base));
    side.isNew = true;
  }
}
