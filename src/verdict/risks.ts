// What to know before merging the winner, as far as the audits tell it.

import { valueText } from "../base/text/changes.ts";
import { count, some } from "../base/text/words.ts";
import type { AuditFile } from "../ledger/schemas/audit.ts";
import { type Audited, agentIn, gaveNoResult, isMeasured } from "./audited.ts";
import type { Decision } from "./decide.ts";
import { changesOf, provenTimings, wordsFor } from "./findings/judged.ts";
import { measurementsBeside } from "./findings/lead.ts";
import type { Gaps } from "./gaps.ts";

const issuesOf = ({ agents }: AuditFile): string[] =>
  agents.flatMap((agent) => agent.critical_issues.map((issue) => issue.replace(/ Log: .*$/s, "")));

function criticalIssues({ name, audit }: Audited, others: Audited[]): string[] {
  const silent = audit.agents.filter(gaveNoResult).flatMap(({ critical_issues }) => critical_issues);
  const own = issuesOf(audit).filter(
    (issue) =>
      !silent.some((one) => one.startsWith(issue)) && others.some((other) => !issuesOf(other.audit).includes(issue)),
  );
  // A gate that it passed, though some tests fail, is one whose failures the baseline has too.
  const known = audit.failed_gates.map((gate) => `${gate} is a gate, and failed`);
  return [...silent, ...own.filter((issue) => !known.some((start) => issue.startsWith(start)))].map(
    (issue) => `${name} has a critical issue: ${issue}`,
  );
}

function againstBaseline(gaps: Gaps, winner: Audited, baseline: Audited): string[] {
  const { name, audit } = winner;
  const worse = changesOf(gaps, winner, baseline).filter(({ finding }) => finding === "worse");
  const others = audit.agents.filter(
    (agent) => !isMeasured(agent) && gaps.lead(winner, baseline, agent.agent).side < 0,
  );
  const regressions = [
    ...worse.map((change) => `${change.title} (${wordsFor(change)})`),
    ...others.map(({ agent }) => agent),
  ];
  const byJudge = audit.agents.flatMap((agent) => {
    const before = agentIn(baseline.audit, agent.agent);
    const [ran = 0, ranBefore = 0] = [agent, before]
      .map((one) => one?.raw?.tests)
      .map((tests) => tests && tests.passed + tests.failed);
    const [own, theirs] = [winner, baseline].map((one) =>
      measurementsBeside(one, baseline, agent.agent).map((found) => found.name),
    ) as [string[], string[]];
    const compared = new Set(gaps.lead(winner, baseline, agent.agent).changes.map(({ mine }) => mine.name));
    const alone =
      own.length > 0 && theirs.length > 0 && agent.rules && before?.rules
        ? [...new Set([...own, ...theirs])].filter((one) => !compared.has(one))
        : [];
    return [
      agent.raw?.tests &&
        ran < ranBefore &&
        `${name} runs fewer tests than the baseline on ${agent.agent}: ${ran} against ${ranBefore}.`,
      audit.failed_gates.includes(agent.agent) &&
        agent.passed === false &&
        `${agent.agent} fails on the baseline too, and ${name} adds no failure.`,
      alone.length > 0 &&
        `Only one side has ${some(alone)} (or they differ in unit), so ${agent.agent} does not count ${alone.length > 1 ? "them" : "it"}.`,
    ];
  });
  return [
    regressions.length > 0 && `${name} is worse than the baseline on ${some(regressions, 4)}.`,
    ...byJudge,
  ].filter((risk) => typeof risk === "string");
}

/** A `same` gate that failed is told also where another candidate wins. */
function otherAnswers({ name, audit }: Audited): string[] {
  return audit.agents.flatMap((result) => {
    const { agent, same, cause } = result;
    if (!same?.difference) return [];
    return isMeasured(result)
      ? `${name} prints different results than the baseline on ${agent}: with BC_SEED=${same.seed}, ${same.difference}. To make that a gate, give the command to --same.`
      : `${name} failed ${agent}: ${cause}`;
  });
}

/** A peak that is this many times the baseline's, and this much more, in every round. */
const MORE_MEMORY = { times: 1.5, bytes: 20e6 };

function moreMemory({ name, audit }: Audited, baseline: Audited): string[] {
  return audit.agents.flatMap(({ agent, used, usage }) => {
    const before = agentIn(baseline.audit, agent);
    const peaks = new Map(before?.used?.map(({ seed, peak_bytes }) => [seed, peak_bytes]));
    const pairs = (used ?? []).flatMap(({ seed, peak_bytes: own }) => {
      const theirs = peaks.get(seed);
      return own && theirs ? { own, theirs } : [];
    });
    const isUp = pairs.every(
      ({ own, theirs }) => own >= Math.max(MORE_MEMORY.times * theirs, theirs + MORE_MEMORY.bytes),
    );
    const [now, then] = [usage, before?.usage].map((one) => valueText(one?.peak_bytes ?? 0, "B"));
    return pairs.length > 1 && isUp ? `${name} needs more memory on ${agent}: a peak of ${now} against ${then}.` : [];
  });
}

/** Harmless edits to public C libraries moved their speed by about 2%. */
const LAYOUT_LUCK = 0.03;

function mayBeLayout(gaps: Gaps, candidate: Audited, baseline: Audited): string[] {
  const proven = provenTimings(gaps, candidate, baseline);
  return candidate.audit.compiled && proven.length > 0 && proven.every(({ gain }) => Math.abs(gain) < LAYOUT_LUCK)
    ? [
        `A change of under ${100 * LAYOUT_LUCK}% in compiled code may come only from where the code lies in memory, and be gone after the next edit.`,
      ]
    : [];
}

/** A gain that is too small a part of its judge to make a hybrid would otherwise be archived unseen. */
function gainsLeftBehind(gaps: Gaps, winner: Audited, rivals: Audited[], baseline: Audited): string[] {
  const gainsOf = (one: Audited) => changesOf(gaps, one, baseline).filter(({ finding }) => finding === "better");
  const own = new Set(gainsOf(winner).map(({ title }) => title));
  return rivals.flatMap((rival) => {
    const gains = gainsOf(rival).flatMap((gain) => (own.has(gain.title) ? [] : `${gain.title} (${wordsFor(gain)})`));
    return gains.length > 0 ? `${rival.name} has a proven gain where ${winner.name} has none: ${some(gains, 3)}.` : [];
  });
}

/** With no winner, what there is to mend. A ref has no fork whose logs could be asked for. */
function gateFailures(gaps: Gaps, candidate: Audited): string[] {
  const { agents, as_landed = [] } = candidate.audit;
  return gaps.failedGates(candidate).flatMap((gate) => {
    const result = [...as_landed, ...agents].find(({ agent, passed }) => agent === gate && passed === false);
    const names = result?.raw?.tests?.failed_names ?? [];
    if (result?.same?.difference)
      return `${candidate.name} ${gate === "same" ? "answers differently" : `failed ${gate}`}: ${result.cause}`;
    const what = names.length > 0 ? some(names) : result?.raw?.summary;
    return result?.log ? `${candidate.name} failed ${gate}: ${what}. Log: ${result.log}` : [];
  });
}

function flakyTests(all: Audited[]): string[] {
  const names = (key: "flaky" | "unsteady"): string[] => [
    ...new Set(all.flatMap(({ audit }) => audit.agents.flatMap((agent) => agent[key] ?? []))),
  ];
  const [flaky, unsteady] = [names("flaky"), names("unsteady")];
  return [
    ...(flaky.length > 0 ? [`Flaky, and counted neither way: ${some(flaky)}.`] : []),
    ...(unsteady.length > 0 ? [`Flaky, and failing more often than not: ${some(unsteady)}.`] : []),
  ];
}

function changedFiles({ name, audit }: Audited, isTest: (path: string) => boolean): string[] {
  const { pinned_changed: pinned = [], yardstick_changed: changed = [] } = audit;
  const tests = changed.filter(isTest);
  const others = changed
    .filter((path) => !isTest(path))
    .map((path) => path.replace(/^package\.json$/, "the scripts in $&"));
  return [
    pinned.length > 0 &&
      `${name} changed pinned files (${some(pinned)}). It was judged without those changes, but merging brings them in.`,
    tests.length > 0 && `${name} changed or deleted ${count(tests.length, "test file")}: ${some(tests)}.`,
    others.length > 0 && `${name} changed what judges it: ${some(others)}.`,
  ].filter((risk) => typeof risk === "string");
}

/** What weakens the comparison itself. */
function ofTheMethod(gaps: Gaps, winner: Audited, all: Audited[]): string[] {
  const { baseline } = gaps;
  const silent = (baseline?.audit.agents ?? []).filter(gaveNoResult);
  const other = baseline ?? winner;
  const apart = all.find((one) => one !== other && changesOf(gaps, one, other).some(({ rounds }) => rounds === 0));
  const foreign = all
    .filter(({ audit }) => audit.origin !== "measured")
    .map(({ name, audit }) => `${name} (${audit.origin})`);
  const when = apart?.audit.machine === other.audit.machine ? "at different times" : "on different machines";
  return [
    ...silent.map(({ agent }) =>
      gaps.provesNothing(agent)
        ? `The baseline has no result from ${agent}, so that proves nothing for anyone.`
        : `The baseline has no result from ${agent}, so a lead there may mean nothing.`,
    ),
    ...new Set(winner.audit.agents.flatMap(({ agent, notes = [] }) => notes.map((note) => `${agent}: ${note}`))),
    ...(foreign.length > 0 ? [`Not measured by this tool: ${some(foreign)}.`] : []),
    ...(apart
      ? [`Samples were taken ${when}, so only a gap too large for drift counts; bc:rank takes them together.`]
      : []),
  ];
}

export function risksIn(
  { gaps, winner, ranked, rivals, borrowings }: Decision,
  isTest: (path: string) => boolean,
): string[] {
  const { baseline } = gaps;
  const all = baseline ? [...ranked, baseline] : ranked;
  if (!winner) return [...ranked.flatMap((one) => gateFailures(gaps, one)), ...flakyTests(all)];
  return [
    ...criticalIssues(
      winner,
      all.filter((one) => one !== winner),
    ),
    ...(baseline ? againstBaseline(gaps, winner, baseline) : []),
    ...(baseline && borrowings.length === 0 ? gainsLeftBehind(gaps, winner, rivals, baseline) : []),
    ...(baseline ? moreMemory(winner, baseline) : []),
    ...(baseline ? mayBeLayout(gaps, winner, baseline) : []),
    ...ranked.flatMap(otherAnswers),
    ...flakyTests(all),
    ...changedFiles(winner, isTest),
    ...ofTheMethod(gaps, winner, all),
  ];
}
