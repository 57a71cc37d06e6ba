// What the baseline had checked and measured, and the candidate was not put through. A pass means that this is empty.

import { count, quote, some } from "../base/text/words.ts";
import type { AgentResult, AuditFile, Measurement } from "../ledger/schemas/audit.ts";
import type { Omission } from "../ledger/schemas/comparison.ts";
import { type Audited, agentIn, gaveNoResult, isMeasured } from "./audited.ts";
import { benchmarkNames, isBehind } from "./findings/benchmarks.ts";
import type { JudgedChange } from "./findings/judged.ts";
import { measurementsOf } from "./findings/lead.ts";
import { fullName, namesakeOf } from "./findings/matching.ts";

/** One judge's results for a candidate and its baseline. */
interface Pair {
  name: string;
  own: AgentResult;
  before: AgentResult;
  changes: JudgedChange[];
}

type Finder = (pair: Pair) => Omission | false;

/** The failure of a judge that gave no result, with the line of its log that says why. */
export function whyNoResult({ critical_issues: [issue = "no result"], cause }: AgentResult): string {
  const failure = issue.replace(/\.? Log: .*$/s, "");
  return cause && !failure.includes(cause) ? `${failure} (${cause})` : failure;
}

const benchmarksIn = (measurements: Measurement[]): string[] => [...new Set(benchmarkNames(measurements).values())];

const crashed: Finder = ({ name, own, before }) =>
  gaveNoResult(own) &&
  !gaveNoResult(before) && {
    about: "benchmarks",
    check: "fails",
    holds: true,
    message: `A benchmark that runs on the baseline gives no result for ${name}: ${whyNoResult(own)}. Log: ${own.log}`,
  };

function brokenIn({ own, before }: Pair): string[] {
  return (own.broken ?? []).filter((one) => !before.broken?.includes(one));
}

const partlyCrashed: Finder = (pair) =>
  brokenIn(pair).length > 0 && {
    about: "benchmarks",
    check: "fails",
    holds: true,
    message: `${some(brokenIn(pair))} gave no value for ${pair.name}, and did not fail on the baseline. Log: ${pair.own.log}`,
  };

const removed: Finder = ({ name, own, before, changes }) => {
  const compared = new Set(changes.map(({ theirs }) => theirs.name));
  const lacking = benchmarksIn(measurementsOf(before).filter((one) => !compared.has(one.name) && !one.lent));
  const unlisted =
    own.listed && before.listed?.filter((one) => !own.listed?.includes(one) && before.not_run?.includes(one));
  const gone = [...lacking, ...(unlisted ?? []), ...(before.borrowed?.dropped ?? [])].filter(
    (one) => ![...(own.broken ?? []), ...(own.not_run ?? [])].some((left) => isBehind(left, one)),
  );
  return (
    gone.length > 0 &&
    !gaveNoResult(own) && {
      about: "benchmarks",
      check: "passes",
      holds: true,
      message: `${name} removes or renames ${some(gone)}, or gives it in another unit, so that was not compared. To measure both sides with the baseline's benchmarks, give bc:rank --bench-from <baseline>.`,
    }
  );
};

const confused: Finder = ({ name, own, before, changes }) => {
  const compared = new Set(changes.map(({ theirs }) => theirs.name));
  const namesakes = new Set(measurementsOf(own).map(namesakeOf));
  const lost = measurementsOf(before).filter(
    (one) => !compared.has(one.name) && namesakes.has(namesakeOf(one) ?? fullName(one)),
  );
  const message = `${name} has several benchmarks named ${some(benchmarksIn(lost))}, and nothing tells which one the baseline has. Give each a name of its own.`;
  return lost.length > 0 && { about: "benchmarks", check: "fails", holds: true, message };
};

const comparedNothing: Finder = ({ name, own, before, changes }) => {
  if (changes.length > 0 || (gaveNoResult(own) && !gaveNoResult(before))) return false;
  if (own.unread && before.unread) {
    const message = `${own.agent} compared nothing, since its output is of no known harness. To time it, and read the times that it prints, add --bench ${quote(own.unread)}`;
    return { about: "benchmarks", check: "cannot", holds: false, message };
  }
  const why = !gaveNoResult(before)
    ? "The two sides have no measurement in common. To give both the same benchmarks, add --bench-from <ref>."
    : gaveNoResult(own)
      ? `On both sides, ${whyNoResult(own)}. Mend that, or name another command with --bench. Log: ${own.log}`
      : `On the baseline, ${whyNoResult(before)}. If ${name} brings the benchmark, add --bench-from ${quote(name)}. Log: ${before.log}`;
  return { about: "benchmarks", check: "cannot", holds: false, message: `${own.agent} compared nothing. ${why}` };
};

const replayed: Finder = ({ own, before }) => {
  const why = own.replayed ?? before.replayed;
  const message = `${own.agent} proves nothing, since ${why}. Turn that cache off, or run the benchmark directly with --bench.`;
  return why !== undefined && { about: "benchmarks", check: "cannot", holds: false, message };
};

const isGuess = ({ mine, finding }: Pick<JudgedChange, "mine" | "finding">): boolean =>
  mine.guessed === true && (finding === "better" || finding === "worse");

const guessed: Finder = ({ changes }) => {
  const names = changes.filter(isGuess).map(({ mine }) => mine.name);
  const message = `Nothing says whether higher or lower is better for ${some(names)}. Say it with --goal higher or --goal lower, or with goal in the panel.`;
  return names.length > 0 && { about: "benchmarks", check: "cannot", holds: true, message };
};

const notReached: Finder = ({ own }) => {
  const left = own.not_run ?? [];
  const message = `The budget did not reach ${count(left.length, "benchmark")} of ${own.agent}: ${some(left, 3)}. Raise --budget, or choose with --only.`;
  return left.length > 0 && { about: "benchmarks", check: "passes", holds: false, message };
};

const stoppedEarly: Finder = ({ name, own }) =>
  own.stopped_early !== undefined && {
    about: "tests",
    check: "fails",
    holds: true,
    message: `Not every test of ${name} may have run on ${own.agent}: ${own.stopped_early}. Mend the known failure, or give a command that runs them all with --test.`,
  };

const rewrote: Finder = ({ name, own, before }) => {
  const files = Object.keys(own.rewrote ?? {}).filter((path) => own.rewrote?.[path] !== before.rewrote?.[path]);
  const message = `${own.agent} rewrote ${some(files)} for ${name}, and not so on the baseline, so it may have accepted new output. Look at that output, or give a command that updates nothing with --test.`;
  return files.length > 0 && { about: "tests", check: "fails", holds: true, message };
};

const comparedNoAnswers: Finder = ({ name, own }) =>
  own.same?.unchecked !== undefined && {
    about: "tests",
    check: "fails",
    holds: true,
    message: `The gate ${own.agent} has checked nothing of ${name}: ${own.same.unchecked}. Give it a command that prints the same results for the same BC_SEED.`,
  };

const OF_BENCHMARKS = [crashed, partlyCrashed, confused, removed, comparedNothing, replayed, guessed, notReached];
const OF_TESTS = [stoppedEarly, rewrote, comparedNoAnswers];

/** Like `parts 2, 3 of 4`; undefined if it has them all. */
export function missingParts({ parts }: AuditFile): string | undefined {
  const missing = Array.from({ length: parts?.of ?? 0 }, (_, n) => n + 1).filter((one) => !parts?.has.includes(one));
  return missing.length > 0 ? `part${missing[1] ? "s" : ""} ${missing.join(", ")} of ${parts?.of}` : undefined;
}

function ofTheWhole({ name, audit }: Audited, changes: JudgedChange[]): (Omission | false)[] {
  const gains = changes.filter(({ finding }) => finding === "better");
  return [
    ...(audit.untested ?? []).map(
      ({ folder, command }): Omission => ({
        about: "tests",
        check: "fails",
        holds: true,
        message: `${name} changes ${folder}, whose tests were not run. Add them to the panel, or run them with --test: ${command}`,
      }),
    ),
    missingParts(audit) !== undefined && {
      about: "benchmarks",
      check: "passes",
      holds: true,
      message: `This answer lacks ${missingParts(audit)}. Give every part's --json to compare --join.`,
    },
    ...(audit.probes ?? []).map(
      ({ file, unchecked }): Omission | false =>
        unchecked !== undefined && {
          about: "tests",
          check: "passes",
          holds: true,
          message: `The probe ${file} has checked nothing of ${name}: ${unchecked}.`,
        },
    ),
    audit.no_tests === true && {
      about: "tests",
      check: "passes",
      holds: true,
      message: `No test was run for ${name}. Leave out --no-tests to run them.`,
    },
    gains.length > 0 &&
      gains.every(({ theirs }) => theirs.lent) && {
        about: "benchmarks",
        check: "passes",
        holds: true,
        message: `${name} gains only on benchmarks that it brings itself. If they are fair, add --bench-from ${quote(name)}.`,
      },
  ];
}

export function omissionsOf(candidate: Audited, baseline: Audited, changes: JudgedChange[]): Omission[] {
  const { name, audit } = candidate;
  const byJudge = [...audit.agents, ...(audit.as_landed ?? [])].flatMap((own) => {
    const before = agentIn(baseline.audit, own.agent);
    // Audits from other tools and earlier releases do not say what ran.
    if (!before?.rules || !own.rules || own.skipped || before.skipped) return [];
    const pair = { name, own, before, changes: changes.filter(({ judge }) => judge.agent === own.agent) };
    return (isMeasured(own) ? OF_BENCHMARKS : OF_TESTS).map((find) => find(pair));
  });
  const found = [...byJudge, ...ofTheWhole(candidate, changes)].filter((one) => one !== false);
  return [...new Map(found.map((one) => [one.message, one])).values()];
}
