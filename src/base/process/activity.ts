// What a command's processes are doing, from the scheduler's own counts in /proc. Unlike wall time, that does not
// depend on what else the machine is busy with: a thread that waits for a core is active all the same.
import { readdirSync, readFileSync } from "node:fs";

export interface Activity {
  /** How long none of its threads was running or waiting for a core. */
  idleMs: number;
  /** Its processor time over that of its busiest thread, stretch by stretch: how many cores it could keep busy. */
  threads: number;
  /** The same without the compilers, which take no part in what a harness measures. */
  ownThreads?: number;
  peakBytes: number;
}

/** Each look takes a little time itself, so a long run gets fewer. */
const lookEvery = (elapsedMs: number): number => Math.min(50, Math.max(5, elapsedMs / 100));

/** The processor time of a stretch. Threads that have to share a core each get several turns in it. */
const STRETCH_MS = 30;

const BUILDS = /^Name:\s*(go|compile|link|asm|vet|cgo|cargo|rustc|esbuild)$/m;

function read<T>(find: () => T): T | undefined {
  try {
    return find();
  } catch {
    // It has ended.
    return undefined;
  }
}

const textOf = (path: string): string => read(() => readFileSync(path, "latin1")) ?? "";

/** The fields after the program's name, which may hold anything. */
const statOf = (path: string): string[] =>
  textOf(`${path}/stat`)
    .replace(/^.*\) /s, "")
    .split(" ");

const [STATE, SESSION] = [0, 3];

const bytesIn = (status: string, key: string): number =>
  1024 * Number(new RegExp(`^${key}:\\s*(\\d+)`, "m").exec(status)?.[1] ?? 0);

/** One look at a session. Times are by thread. */
interface Look {
  activeMs: Map<string, number>;
  cpuMs: Map<string, number>;
  ownCpuMs: Map<string, number>;
  isRunnable: boolean;
  bytes: number;
}

function lookAt(pids: string[]): Look {
  const look: Look = { activeMs: new Map(), cpuMs: new Map(), ownCpuMs: new Map(), isRunnable: false, bytes: 0 };
  let resident = 0;
  for (const pid of pids) {
    const status = textOf(`/proc/${pid}/status`);
    for (const id of read(() => readdirSync(`/proc/${pid}/task`)) ?? []) {
      const path = `/proc/${pid}/task/${id}`;
      const [running, queued] = textOf(`${path}/schedstat`).split(" ").map(Number);
      if (queued !== undefined) look.activeMs.set(id, (Number(running) + queued) / 1e6);
      if (running) look.cpuMs.set(id, running / 1e6);
      if (running && !BUILDS.test(status)) look.ownCpuMs.set(id, running / 1e6);
      look.isRunnable ||= statOf(path)[STATE] === "R";
    }
    resident += bytesIn(status, "VmRSS");
    look.bytes = Math.max(look.bytes, resident, bytesIn(status, "VmHWM"));
  }
  return look;
}

function countThreads() {
  let [before, latest] = [new Map<string, number>(), new Map<string, number>()];
  const sums = { all: 0, busiest: 0 };
  const close = (least: number): void => {
    const used = [...latest].map(([id, ms]) => ms - (before.get(id) ?? 0));
    const all = used.reduce((sum, ms) => sum + ms, 0);
    if (all < least) return;
    sums.all += all;
    sums.busiest += Math.max(0, ...used);
    [before, latest] = [latest, new Map()];
  };
  return {
    add(cpuMs: Map<string, number>): void {
      for (const [id, ms] of cpuMs) latest.set(id, ms);
      close(STRETCH_MS);
    },
    count(): number | undefined {
      close(0);
      return sums.busiest > 0 ? sums.all / sums.busiest : undefined;
    },
  };
}

/** Watches the session that `leader` heads. The function that it gives ends that, with nothing where there is no /proc. */
export function watchActivity(leader: number): () => Activity | undefined {
  const isOurs = new Map<string, boolean>();
  const counted = new Map<string, number>();
  const started = performance.now();
  const total = { idleMs: 0, peakBytes: 0 };
  const [threads, ownThreads] = [countThreads(), countThreads()];
  // A wait for a core is counted only when it ends, so time that nothing explains is not yet known to be idle.
  let unexplained = 0;
  let last = started;
  let timer: NodeJS.Timeout;

  const step = (): void => {
    const pids = (read(() => readdirSync("/proc")) ?? []).filter((pid) => {
      if (!isOurs.has(pid)) isOurs.set(pid, /^\d/.test(pid) && statOf(`/proc/${pid}`)[SESSION] === String(leader));
      return isOurs.get(pid);
    });
    const now = performance.now();
    const { activeMs, cpuMs, ownCpuMs, isRunnable, bytes } = lookAt(pids);
    total.peakBytes = Math.max(total.peakBytes, bytes);
    if (!activeMs.has(String(leader)) || statOf(`/proc/${leader}`)[STATE] === "Z") return;
    threads.add(cpuMs);
    ownThreads.add(ownCpuMs);
    let active = 0;
    for (const [id, ms] of activeMs) active += ms - (counted.get(id) ?? 0);
    // What a thread did between the last look and its end is lost, and is taken to be work.
    const hasEnded = [...counted.keys()].some((id) => !activeMs.has(id));
    if (hasEnded) active = Math.max(active, now - last + unexplained);
    counted.clear();
    for (const [id, ms] of activeMs) counted.set(id, ms);
    // A look that was held up has counted work from after its start, which the next one will lack.
    unexplained = Math.max(now - performance.now(), unexplained + now - last - active);
    const known = Math.max(0, !isRunnable ? unexplained : active > 0 ? unexplained - (now - last) : 0);
    total.idleMs += known;
    unexplained -= known;
    last = now;
    timer = setTimeout(step, lookEvery(now - started));
  };
  timer = setTimeout(step, lookEvery(0));

  return () => {
    clearTimeout(timer);
    const count = threads.count();
    return count ? { ...total, threads: count, ownThreads: ownThreads.count() } : undefined;
  };
}
