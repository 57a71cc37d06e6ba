// What rounds keep beside their samples: what each run used, and the values of runs that shared a core.

import { median } from "simple-statistics";
import { isSpeed } from "../base/text/changes.ts";
import { round } from "../base/text/words.ts";
import type { Reading } from "../judges/formats/reading.ts";
import type { AgentResult } from "../ledger/schemas/audit.ts";
import { namedAsIn } from "./findings/matching.ts";

export function withUsage(result: AgentResult, { usage, harness }: Reading, seed: number): AgentResult {
  if (!usage) return result;
  const { cpuMs, idleMs, peakBytes: peak_bytes } = usage;
  const threads = (harness && usage.ownThreads) || usage.threads;
  const own = { seed, cpu_ms: round(cpuMs), idle_ms: round(idleMs), threads: round(threads), peak_bytes };
  const used = [...(result.used ?? []).filter((one) => one.seed !== seed), own];
  const peaks = used.flatMap((one) => one.peak_bytes ?? []);
  const cpu_ns = Math.round(1e6 * median(used.map(({ cpu_ms }) => cpu_ms)));
  return { ...result, used, usage: { cpu_ns, peak_bytes: peaks.length > 0 ? median(peaks) : null } };
}

/** Adds a run that shared a core with the other sides. Only its timings are kept, apart from the others. */
export function withSharedRun(result: AgentResult, { measurements: found = [] }: Reading, seed: number): AgentResult {
  // Pinned to one core it is as on another machine: Go then leaves the number of processors out of its names.
  const values = new Map(namedAsIn(result.measurements ?? [], found, true).map(({ name, value }) => [name, value]));
  const measurements = result.measurements?.map((one) => {
    const value = values.get(one.name);
    if (!value || !isSpeed(one)) return one;
    const { samples = [], seeds = [] } = one.shared ?? {};
    return { ...one, shared: { samples: [...samples, value], seeds: [...seeds, seed] } };
  });
  return { ...result, measurements };
}
