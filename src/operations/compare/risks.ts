import { fieldsOf, tryJson } from "../../base/decode.ts";
import { count, some } from "../../base/words.ts";
import { isFork } from "../../engine/candidates.ts";
import { baseOf, sourceTipOf } from "../../engine/find.ts";
import { previewMerge } from "../../engine/preview-merge.ts";
import { isProject, type Project, type Records } from "../../engine/project.ts";
import { changedFiles, type FileChange } from "../../git/diff.ts";
import { readBlob } from "../../git/trees.ts";
import { type Panel, wordsOf } from "../../judges/panel/panel.ts";
import type { AuditFile } from "../../ledger/schemas.ts";
import { gaveNoResult } from "../../verdict/scoring.ts";
import type { Entry, Field } from "./gather.ts";

interface Diff {
  base: string;
  changes: FileChange[];
}

const LOOKS_LIKE_A_TEST =
  /(^|\/)(tests?|specs?|__tests__)(\/|\.\w+$)|[._-](test|spec)\.\w+$|(^|\/)test_[^/]+$|\.bats$/i;

/** A command also names the code under test, which a fork is meant to change. */
const LOOKS_LIKE_A_JUDGE = /\.sh$|(bench|check|judge|score)[^/]*\.([cm]?[jt]s|py|rb)$/i;

const issuesOf = ({ agents }: AuditFile): string[] =>
  agents.flatMap((agent) => agent.critical_issues.map((issue) => issue.replace(/ Log: .*$/s, "")));

function fromAudits({ name, audit }: Entry, { entries, baseline }: Field): string[] {
  const others = [...entries.filter((entry) => entry.name !== name), ...(baseline ? [baseline] : [])];
  const silent = audit.agents.filter(gaveNoResult).flatMap(({ critical_issues }) => critical_issues);
  const issues = issuesOf(audit).filter(
    (issue) =>
      !silent.some((one) => one.startsWith(issue)) && others.some((other) => !issuesOf(other.audit).includes(issue)),
  );
  const fewer = audit.agents.flatMap(({ agent, raw }) => {
    const before = baseline?.audit.agents.find((other) => other.agent === agent)?.raw?.tests;
    const [ran, ranBefore] = [raw?.tests, before].map((tests) => (tests ? tests.passed + tests.failed : 0)) as [
      number,
      number,
    ];
    return raw?.tests && ran < ranBefore
      ? [`${name} runs fewer tests than the baseline on ${agent}: ${ran} against ${ranBefore}.`]
      : [];
  });
  const pinned = audit.pinned_changed ?? [];
  return [
    ...[...silent, ...issues].map((issue) => `${name} has a critical issue: ${issue}`),
    ...fewer,
    ...(pinned.length > 0
      ? [
          `${name} changed pinned files (${some(pinned)}). It was judged without those changes, but merging brings them in.`,
        ]
      : []),
  ];
}

/** What weakens the comparison itself. */
function fromMethod({ entries, baseline, baselineIsEarlier }: Field): string[] {
  const all = [...entries, ...(baseline ? [baseline] : [])];
  const differ = (pick: (entry: Entry) => unknown): boolean => new Set(all.map(pick)).size > 1;
  const timed = all.every(({ audit }) => audit.agents.some(({ samples = [] }) => samples.length > 1));
  const foreign = all
    .filter(({ audit }) => audit.origin !== "measured")
    .map(({ name, audit }) => `${name} (${audit.origin})`);
  const elsewhere = timed && differ(({ audit }) => audit.machine);
  const silent = (baseline?.audit.agents ?? []).filter(gaveNoResult).map(({ agent }) => agent);
  const notes = [
    silent.length > 0 && `The baseline has no result from ${some(silent)}, so a lead there may mean nothing.`,
    entries.every(({ files }) => files) &&
      differ(({ record }) => record.run?.pins) &&
      "They were judged with different pinned files.",
    foreign.length > 0 && `Not measured by this tool: ${some(foreign)}.`,
    elsewhere && "Samples come from different machines, so no significance test was made between them.",
    timed &&
      !elsewhere &&
      differ(({ audit }) => audit.batch) &&
      "Samples were taken at different times, so drift may pass for a gap; bc:audit --all --fresh takes them together.",
    differ(({ record }) => record.run?.exam ?? record.panel) &&
      "These audits are from different panels, or versions of one.",
    baseline &&
      baselineIsEarlier &&
      `The baseline is an earlier audit of ${baseline.name}, not of the exact commit that was forked.`,
    !baseline &&
      baselineIsEarlier &&
      "The baseline has no audit, so nothing shows that the winner is better than no change.",
  ];
  return notes.filter((note) => typeof note === "string");
}

/** Unpinned files that decide a score, and that the fork changed. */
async function fromJudgesFiles(
  { git }: Project,
  { name, audit }: Entry,
  tree: string,
  { base, changes }: Diff,
  panel: Panel | undefined,
): Promise<string[]> {
  const edited = changes.filter(({ path, status }) => status !== "A" && !audit.pinned_changed?.includes(path));
  const tests = edited
    .filter(({ path, deletions, status }) => LOOKS_LIKE_A_TEST.test(path) && (deletions > 0 || status === "D"))
    .map(({ path }) => path);
  const words = wordsOf(panel);
  // A judge's first word is its runner, whose recipes are in a file that the command does not name.
  const recipes = { make: /^(GNU)?makefile$/i, just: /^\.?justfile$/i, mise: /^\.?mise(\.toml|\/|-tasks\/)/ };
  const isRecipe = (path: string): boolean =>
    Object.entries(recipes).some(([runner, file]) => words.has(runner) && file.test(path));
  const scripts = edited
    .map(({ path }) => path)
    .filter(
      (path) =>
        !tests.includes(path) &&
        (isRecipe(path) || panel?.files.includes(path) || (words.has(path) && LOOKS_LIKE_A_JUDGE.test(path))),
    );
  if (
    edited.some(({ path }) => path === "package.json") &&
    ["npm", "pnpm", "yarn", "bun"].some((runner) => words.has(runner))
  ) {
    const [before = {}, after = {}] = await Promise.all(
      [base, tree].map(async (at) =>
        fieldsOf(fieldsOf(tryJson((await readBlob(git, at, "package.json")) ?? "")).scripts),
      ),
    );
    if (Object.keys(before).some((script) => before[script] !== after[script]))
      scripts.push("the scripts in package.json");
  }
  return [
    ...(tests.length > 0
      ? [`${name} changed or deleted ${count(tests.length, "test file")} that the panel does not pin: ${some(tests)}.`]
      : []),
    ...(scripts.length > 0 ? [`${name} changed what judges it: ${some(scripts)}.`] : []),
  ];
}

/** What to know before merging the winner. */
export async function risksOf(records: Records, field: Field, winner: Entry | undefined): Promise<string[]> {
  if (!winner) return [];
  const risks = fromAudits(winner, field);
  const { candidate, name } = winner;
  if (isProject(records) && candidate && isFork(candidate)) {
    const base = await baseOf(records, candidate.fork, candidate.head);
    const diff = { base, changes: await changedFiles(records.git, base, candidate.tree) };
    const panel = await field.panels?.named(winner.audit.panel);
    risks.push(...(await fromJudgesFiles(records, winner, candidate.tree, diff, panel)));
    const tip = await sourceTipOf(records, candidate.fork);
    const { conflicts } =
      tip === base && !candidate.fork.made.rollback ? { conflicts: [] } : await previewMerge(records, candidate, tip);
    if (conflicts.length > 0)
      risks.push(`${name} has a merge conflict with ${candidate.fork.source} in ${some(conflicts)}.`);
  }
  return [...risks, ...fromMethod(field)];
}
