// A clock for pytest-benchmark on a shared core. By the wall clock, one turn of the other side ruins the few trial calls
// from which it plans its rounds. Processor time would miss sleeping, and the work of other processes.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Environment } from "../base/context.ts";

/** The wall clock, without the time in which this thread was ready and another had the core. */
const CLOCK = `
import os, time
try:
    STATS = os.open("/proc/thread-self/schedstat", os.O_RDONLY)
except OSError:
    STATS = None

def queued():
    return 0 if STATS is None else int(os.pread(STATS, 100, 0).split()[1])

def now():
    while True:
        before, wall = queued(), time.perf_counter_ns()
        if queued() == before:
            return (wall - before) / 1e9
`;

/** Reading it takes microseconds, so calls are timed in longer batches. */
export function withClock(run: string): string {
  const path = /(?<=^|\s)PYTHONPATH=[^\s'"]+(?=\s)|(?<=^|\s)PYTHONPATH="[^"]*"/;
  const found = path.test(run)
    ? run.replace(path, (own) => `${own}:"$BC_CLOCK"`)
    : `PYTHONPATH="\${PYTHONPATH:+$PYTHONPATH:}$BC_CLOCK" ${run}`;
  return `${found} --benchmark-timer=mise_bc_clock.now --benchmark-min-time=0.0005`;
}

/** The variable behind `withClock`, for a script that uses it. */
export function clockFor(script: string, temporary: string): Environment {
  if (!script.includes("$BC_CLOCK")) return {};
  const folder = join(temporary, "clock");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "mise_bc_clock.py"), CLOCK);
  return { BC_CLOCK: folder };
}
