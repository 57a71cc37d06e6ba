import type { AgentResult, AuditFile } from "../../ledger/schemas.ts";
import type { Timeline } from "../../operations/report/index.ts";
import { storyOf } from "../story/story.ts";
import type { Story } from "../story/types.ts";
import { inline } from "../style.ts";

// Every audit brings its scores. Raw results and samples come for the newest, until one of these is reached.
const DETAILED_AUDITS = 500;
const DETAIL_CHARACTERS = 1_000_000;
const MOST_SAMPLES = 100;

/** What one judge found, beyond its score. */
export interface Finding {
  judge: string;
  summary: string;
  failedGate: boolean;
  issues: string[];
  samples: number[];
  median?: number;
  unit?: string;
  goal?: "lower" | "higher";
}

export interface DashboardData {
  story: Story;
  /** By audit id. */
  findings: Record<string, Finding[]>;
  /** The audits of the last comparison. */
  compared: string[];
}

/** Evenly through the sorted samples, which keeps their shape and both extremes. */
function thinned(samples: number[]): number[] {
  const sorted = samples.toSorted((a, b) => a - b);
  const length = Math.min(sorted.length, MOST_SAMPLES);
  if (length < 2) return [];
  const at = (n: number): number => sorted[Math.round((n * (sorted.length - 1)) / (length - 1))] ?? 0;
  return Array.from({ length }, (_, n) => Number(at(n).toPrecision(5)));
}

function findingOf({ agent, raw, samples = [], critical_issues, log }: AgentResult, gates: string[]): Finding {
  return {
    judge: inline(agent),
    summary: inline(raw?.summary ?? ""),
    failedGate: gates.includes(agent),
    // A page gets passed around, and the path of a log means nothing elsewhere.
    issues: critical_issues.slice(0, 3).map((issue) => inline(issue.replace(` Log: ${log}`, "")).slice(0, 400)),
    samples: thinned(samples),
    median: raw?.value,
    unit: raw?.unit && inline(raw.unit),
    goal: raw?.goal,
  };
}

/** One line of JSON that is also safe inside a script element. */
export function dashboardData(timeline: Timeline, compared: string[], audits: Iterable<AuditFile>): string {
  const findings: [string, Finding[]][] = [];
  let size = 0;
  for (const { audit_id, agents, failed_gates } of audits) {
    const found = agents.map((agent) => findingOf(agent, failed_gates));
    findings.push([inline(audit_id), found]);
    size += JSON.stringify(found).length;
    if (findings.length >= DETAILED_AUDITS || size >= DETAIL_CHARACTERS) break;
  }
  const data: DashboardData = { story: storyOf(timeline), findings: Object.fromEntries(findings), compared };
  return JSON.stringify(data).replaceAll("<", "\\u003c");
}
