import { join } from "node:path";
import { newId } from "../../../base/ids.ts";
import { type Candidate, isDirty } from "../../../engine/candidates.ts";
import { baseOf } from "../../../engine/find.ts";
import type { PinnedPanel } from "../../../engine/panels.ts";
import type { Project } from "../../../engine/project.ts";
import { toolCommit } from "../../../git/commits.ts";
import { changedFiles, sizeOfChanges } from "../../../git/diff.ts";
import { treeOf } from "../../../git/trees.ts";
import { parseShard } from "../../../judges/panel/shard.ts";
import { isProse } from "../../../judges/yardstick/files.ts";
import type { AuditFile } from "../../../ledger/schemas/audit.ts";
import type { Audited } from "../../../verdict/audited.ts";
import { compositeOf } from "../../../verdict/scoring.ts";
import { hazardsOf } from "./hazards.ts";
import { asJudged, withYardstickOf } from "./overlay.ts";

/** A candidate while it is judged. Its `audit` is a draft, which fills as the judges run. */
export interface Side extends Audited {
  candidate: Candidate;
  /** The files that the judges get: its own, with the pinned ones swapped in. */
  commit: string;
  logs: string;
  /** The digest of the pinned files that it is judged with. */
  pins: string;
  /** Its baseline, if that is judged with it. */
  start?: Side;
  isBaseline: boolean;
  isNew: boolean;
  /** It is judged only to check another side, and is never recorded. */
  isVariant?: boolean;
  /** For a variant with the same files: the side that it repeats. */
  original?: Side;
  /** The side whose checkout it uses. */
  sharesWith?: Side;
  /** The judges whose command was missing, which says nothing of the candidate. */
  missing: string[];
}

async function baseFor(project: Project, { role, fork, head, base, pinsFrom }: Candidate, commit: string) {
  if (base) return base;
  if (role === "fork" && fork) return baseOf(project, fork, head);
  return role === "merged" ? pinsFrom : commit === head ? null : head;
}

/** `earlier` is a current audit, whose results need not be found again. */
export async function sideOf(
  project: Project,
  panel: PinnedPanel,
  candidate: Candidate,
  earlier?: AuditFile,
): Promise<Side> {
  const { git, store } = project;
  const { name, head, tree, branch, content, pinsFrom, role, yardstickFrom } = candidate;
  const differs = isDirty(candidate) && tree !== (await treeOf(git, head));
  const commit = differs ? await toolCommit(git, tree, [head], `Snapshot of uncommitted work on ${branch}`) : head;
  const base = await baseFor(project, candidate, commit);
  const changes = base && base !== commit ? await changedFiles(git, base, commit) : [];
  const judged = await asJudged(git, panel, commit, pinsFrom);
  const yardstick =
    pinsFrom && base && base !== commit ? await withYardstickOf(git, panel, judged, yardstickFrom ?? base) : undefined;
  const pins = await panel.pinsOf(pinsFrom ?? commit);
  const id = newId("audit", project.now());
  const isSame = earlier !== undefined && (role === "baseline" || !pinsFrom || earlier.base === base);
  const shard = parseShard(panel.variant?.shard);
  const audit: AuditFile = {
    audit_id: id,
    origin: "measured",
    timestamp: project.now().toISOString(),
    branch,
    commit,
    tree: content,
    panel: panel.name,
    label: "",
    snapshot: differs,
    agents: earlier?.agents ?? [],
    composite: earlier?.composite ?? compositeOf([]),
    failed_gates: earlier?.failed_gates ?? [],
    passing_threshold: panel.threshold,
    base,
    diff: sizeOfChanges(changes),
    pinned_from: pinsFrom,
    pinned_changed: pinsFrom ? changes.map(({ path }) => path).filter(panel.isPinned) : [],
    yardstick_changed: yardstick?.changed ?? [],
    compiled: changes.some(({ path }) => /\.(c|cc|cpp|cxx|h|hpp|rs|go|zig|swift)$/.test(path)) || undefined,
    hazards: base && changes.length > 0 ? await hazardsOf(git, candidate, base, commit) : undefined,
    no_tests: panel.variant?.no_tests,
    parts: shard && { has: [shard.index], of: shard.of },
    untested: panel.untested?.filter(({ folder }) =>
      changes.some(({ path }) => `${path}/`.startsWith(`${folder}/`) && !isProse(path)),
    ),
    has_held_out: panel.heldOut.length > 0 || undefined,
    probes: earlier?.probes?.filter((probe) => probe.base === base && !probe.unchecked),
    as_landed: isSame ? earlier.as_landed : undefined,
    confirmed: isSame && !yardstickFrom ? earlier.confirmed : undefined,
    machine: earlier?.machine ?? (await project.ledger.machine()),
  };
  const logs = join(store, "logs", id);
  return {
    name,
    audit,
    files: `${content} ${pins}`,
    candidate,
    commit: judged,
    logs,
    pins,
    isBaseline: role === "baseline",
    isNew: !isSame,
    missing: [],
  };
}

/** The same candidate with no results yet, in a new checkout of `commit`, or without one in its own. */
export function variantOf(side: Side, purpose: string, commit?: string): Side {
  const audit = {
    ...side.audit,
    agents: [],
    failed_gates: [],
    probes: undefined,
    as_landed: undefined,
    confirmed: undefined,
  };
  return {
    ...side,
    audit: { ...audit, pinned_changed: [], yardstick_changed: [], has_held_out: undefined },
    files: undefined,
    commit: commit ?? side.commit,
    logs: join(side.logs, purpose),
    isVariant: true,
    original: (commit ?? side.commit) === side.commit ? (side.original ?? side) : undefined,
    sharesWith: commit ? undefined : (side.sharesWith ?? side),
    missing: [],
  };
}
