import { BcError, usageError } from "../../base/errors.ts";
import { quote } from "../../base/words.ts";
import {
  baselineOf,
  baselinesOf,
  branchCandidate,
  type Candidate,
  forkCandidate,
  isFork,
} from "../../engine/candidates.ts";
import { currentAudit, whyNoAudit } from "../../engine/current-audit.ts";
import { forksInScope, lookUpAudit, lookUpFork, unknownName } from "../../engine/find.ts";
import { Panels } from "../../engine/panels.ts";
import { isProject, type Project, type Records } from "../../engine/project.ts";
import type { Audit, Fork } from "../../ledger/journal/history.ts";
import { rankOf } from "../../verdict/decide.ts";
import type { Contender } from "../../verdict/gaps.ts";
import { auditAll, candidatesOf } from "../audit/index.ts";

export interface CompareOptions {
  names: string[];
  group?: string;
  panel?: string;
  runAudits?: boolean;
  /** The candidates have just been audited. */
  ranking?: boolean;
}

/** A column of a comparison. */
export interface Entry extends Contender {
  record: Audit;
  fork: Fork | undefined;
  /** Unset for an audit named by its id. */
  candidate?: Candidate;
}

export interface Field {
  entries: Entry[];
  baseline: Entry | undefined;
  /** The baseline's own commit has no audit, so an earlier one of its branch stands in. */
  baselineIsEarlier: boolean;
  panels?: Panels;
}

type Named = Candidate | { name: string; record: Audit };

const isCandidate = (named: Named): named is Candidate => "role" in named;

function entryOf({ ledger }: Records, name: string, record: Audit, candidate?: Candidate): Entry {
  const fork = candidate
    ? isFork(candidate)
      ? candidate.fork
      : undefined
    : ledger.history.forks.get(record.fork ?? "");
  const files = candidate && record.run ? `${record.tree} ${record.run.pins}` : undefined;
  return { name, record, audit: ledger.documents.audit(record), fork, candidate, files };
}

async function resolveName(records: Records, name: string): Promise<Named> {
  const fork = lookUpFork(records, name);
  if (isProject(records) && fork) return forkCandidate(records, fork);
  if (isProject(records) && records.repository.layout.branches.has(name)) return branchCandidate(records, name);
  const record = lookUpAudit(records, name);
  if (record) return { name: record.id, record };
  const { forkOn, audits } = records.ledger.history;
  const known = [
    ...[...forkOn.values()].map((other) => other.name),
    ...(/\d{6}|^audit/.test(name) || forkOn.size === 0 ? audits.keys() : []),
  ];
  throw unknownName(
    isProject(records) ? "fork, branch or audit" : "audit",
    name,
    known,
    "See what there is:  mise run bc:timeline",
  );
}

async function chooseNamed(records: Records, { names, group }: CompareOptions): Promise<Named[]> {
  if (names.length > 0) {
    const named = await Promise.all(names.map((name) => resolveName(records, name)));
    const twice = named.find(({ name }, n) => named.findIndex((other) => other.name === name) !== n);
    if (twice) throw usageError(`${twice.name} is named twice.`, "Name each candidate once.");
    return named;
  }
  if (!isProject(records))
    throw new BcError(
      "not-a-repository",
      "Outside a git repository only audit ids can be compared.",
      "List them:  mise run bc:timeline",
    );
  const forks = forksInScope(records, group);
  const unasked = forks.filter(({ trusted, audits }) => !trusted && audits.length === 0);
  const hint = `To run its code:  mise run bc:audit ${unasked.map(({ name }) => quote(name)).join(" ")}`;
  if (unasked.length === forks.length)
    throw new BcError("no-audit", "Every fork here came from a remote, and none has an audit.", hint);
  for (const { name } of unasked)
    records.report.warn(`${name} came from a remote and has no audit, so it was left out.`);
  return candidatesOf(
    records,
    forks.filter((fork) => !unasked.includes(fork)),
  );
}

/** One current audit for each candidate, all by one panel. */
async function auditsFor(project: Project, panels: Panels, candidates: Candidate[], command: string): Promise<Audit[]> {
  const by = (panel: string | undefined) =>
    Promise.all(candidates.map((candidate) => currentAudit(panels, candidate, panel)));
  const panelsOf = (audits: (Audit | undefined)[]): string[] => [...new Set(audits.map((audit) => audit?.panel ?? ""))];
  const found = await by(panels.asked);
  const missing = await Promise.all(
    candidates.filter((_, n) => !found[n]).map((one) => whyNoAudit(project, panels, one)),
  );
  if (missing[0]) {
    const message = `${missing.map((why) => why.message).join("\n")}\nNothing was compared.`;
    throw new BcError(missing[0].code, message, `Audit first:  ${command}   (or compare with --run-audits)`);
  }
  if (panelsOf(found).length === 1) return found as Audit[];
  const usual = await by(panels.name);
  if (!usual.includes(undefined) && panelsOf(usual).length === 1) return usual as Audit[];
  const listed = candidates.map(({ name }, n) => `${name} by ${found[n]?.panel}`).join(", ");
  throw new BcError(
    "different-panels",
    `These audits are from different panels: ${listed}. Nothing was compared.`,
    `Audit them with one:  ${command}`,
  );
}

async function baselineFor(
  project: Project,
  panels: Panels,
  entries: Entry[],
): Promise<Pick<Field, "baseline" | "baselineIsEarlier">> {
  // Where forks started from different commits, the leader's own start is the one it has to beat.
  const [leader] = rankOf(entries).flatMap(({ candidate, record }) =>
    candidate && isFork(candidate) ? [{ candidate, record }] : [],
  );
  if (!leader) return { baseline: undefined, baselineIsEarlier: false };
  const { candidate, record: like } = leader;
  const start = await baselineOf(project, candidate);
  const own = await currentAudit(panels, start, like.panel);
  const earlier = project.ledger.history.audits.get(candidate.fork.made.source_audit ?? "");
  const record = own ?? (earlier?.panel === like.panel && earlier.run?.exam === like.run?.exam ? earlier : undefined);
  // A restored winner shares its audit with its baseline, and is still compared with it.
  const isColumn = record !== like && entries.some((entry) => entry.record.id === record?.id);
  return {
    baseline: record && !isColumn ? entryOf(project, start.branch, record, start) : undefined,
    baselineIsEarlier: !own,
  };
}

/** Finds what to compare, and an audit that can be trusted for each. */
export async function gatherField(records: Records, options: CompareOptions): Promise<Field> {
  let named = await chooseNamed(records, options);
  if (named.length === 1 && !named.some((one) => isCandidate(one) && isFork(one))) {
    throw usageError(
      `${named[0]?.name} has nothing to be compared with.`,
      "Name a fork, or at least two branches or audits.",
    );
  }
  const byId = (one: Named): Entry[] => (isCandidate(one) ? [] : [entryOf(records, one.name, one.record)]);
  if (!isProject(records) || !named.some(isCandidate))
    return { entries: named.flatMap(byId), baseline: undefined, baselineIsEarlier: false };

  // Having just audited by the usual panel, it must not turn to a later audit by another.
  const isAudited = options.runAudits || options.ranking;
  const panels = new Panels(records, options.panel ?? (isAudited ? new Panels(records).name : undefined));
  if (options.runAudits) {
    const runnable = named.filter(isCandidate).filter(({ fork }) => options.names.length > 0 || fork?.trusted);
    await auditAll(records, panels, [...(await baselinesOf(records, runnable)), ...runnable]);
    named = await Promise.all(named.map((one) => (isCandidate(one) ? resolveName(records, one.branch) : one)));
  }
  const candidates = named.filter(isCandidate);
  const unusual = candidates
    .filter(({ fork }) => fork?.status !== "active" || !fork.trusted)
    .map(({ fork, branch }) => quote(fork?.name ?? branch));
  const scope = options.group ? `--group ${quote(options.group)}` : "--all";
  const command = [
    "mise run bc:audit",
    scope,
    ...unusual,
    ...(options.panel ? [`--panel ${quote(options.panel)}`] : []),
  ].join(" ");
  const audits = await auditsFor(records, panels, candidates, command);
  const entries = named.flatMap((one) =>
    isCandidate(one) ? [entryOf(records, one.name, audits[candidates.indexOf(one)] as Audit, one)] : byId(one),
  );
  const field = { entries, panels, ...(await baselineFor(records, panels, entries)) };
  if (entries.length > 1 || field.baseline) return field;
  throw new BcError(
    "no-audit",
    `The baseline of ${entries[0]?.name} has no current audit to compare it with.`,
    `Audit both:  ${command}   (or compare with --run-audits)`,
  );
}
