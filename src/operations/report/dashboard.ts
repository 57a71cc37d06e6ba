import { join, resolve } from "node:path";
import { BcError } from "../../base/errors.ts";
import { readText, realPath, signatureOf, statOf, writeAtomic } from "../../base/files.ts";
import type { Records } from "../../engine/project.ts";
import { DATA_FOLDER } from "../../git/status.ts";
import { auditsFolder } from "../../ledger/publish/audits-folder.ts";
import { DASHBOARD_FILE } from "../../ledger/publish/hide.ts";
import type { AuditFile } from "../../ledger/schemas.ts";
import type { Hub } from "../install/index.ts";

export interface BrowserCode {
  script: string;
  style: string;
}

export function browserCodeOf({ built }: Hub): BrowserCode {
  const [script, style] = ["script", "style"].map((part) => readText(join(built, `dashboard-${part}.txt`)));
  if (script && style) return { script, style };
  const message = `The dashboard's own files are missing from ${built}. Nothing was written.`;
  throw new BcError("incomplete-install", message, "Install mise-bc again.");
}

/** The audits of the last comparison, with the baseline first. */
export function lastCompared({ ledger: { history, documents } }: Records): string[] {
  const event = history.comparisons.at(-1);
  if (!event) return [];
  const baseline = unlessDamaged(() => documents.comparison(event.id))?.baseline;
  return [...(baseline ? [baseline.audit_id] : []), ...event.entries.map(({ audit }) => audit)];
}

/** The journal has every score, so a damaged result costs only its details. */
function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof BcError) return undefined;
    throw error;
  }
}

/** Full results: those of `first`, then the rest from the newest. Each is read only when it is asked for. */
export function* auditFilesOf({ ledger: { history, documents } }: Records, first: string[]): Generator<AuditFile> {
  for (const id of new Set([...first, ...[...history.audits.keys()].reverse()])) {
    const audit = history.audits.get(id);
    const file = audit?.document && unlessDamaged(() => documents.audit(audit));
    if (file) yield file;
  }
}

/** Changes whenever this tool or BoardClaude records something. */
export function signatureOfHistory({ root, ledger }: Records): string {
  const checkouts = [root, ...ledger.history.activeForks.flatMap(({ path }) => path ?? [])];
  const published = ["timeline.json", "state.json"].map((name) => join(root, DATA_FOLDER, name));
  const journal = ledger.store ? [join(ledger.store, "journal.jsonl")] : [];
  return [...journal, ...published, ...checkouts.map(auditsFolder)].map(signatureOf).join();
}

/** Replaces only an empty file or one that starts with `opening`, as every dashboard does. Gives the path. */
export async function saveDashboard(
  records: Records,
  out: string | undefined,
  page: string,
  opening: string,
): Promise<string> {
  const path = realPath(out ? resolve(records.cwd, out) : join(records.root, DATA_FOLDER, DASHBOARD_FILE));
  const found = statOf(path);
  if (found && !(found.isFile() && (found.size === 0 || readText(path)?.startsWith(opening)))) {
    const hint = "Move it, or name another file:  mise run bc:dashboard --out <file>";
    throw new BcError("would-overwrite", `${path} exists and is not a dashboard. Nothing was written.`, hint);
  }
  // Publishing is what hides the file from git, and nothing may have been published yet.
  if (!out && records.repository) await records.ledger.record();
  writeAtomic(path, page);
  return path;
}
