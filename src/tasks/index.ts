import type { Task } from "./declare/task.ts";
import { listTask } from "./list.ts";

/** Every task, in the order of the list that `mise run bc` prints. The bundler splits the code at these imports. */
export const tasks: Record<string, () => Promise<{ default: Task }>> = {
  fork: () => import("./fork.ts"),
  audit: () => import("./audit.ts"),
  compare: () => import("./compare.ts"),
  merge: () => import("./merge.ts"),
  rollback: () => import("./rollback.ts"),
  rank: () => import("./rank.ts"),
  ship: () => import("./ship.ts"),
  race: () => import("./race.ts"),
  status: () => import("./status.ts"),
  path: () => import("./path.ts"),
  exec: () => import("./exec.ts"),
  setup: () => import("./setup.ts"),
  abandon: () => import("./abandon.ts"),
  restore: () => import("./restore.ts"),
  clean: () => import("./clean.ts"),
  timeline: () => import("./timeline.ts"),
  dashboard: () => import("./dashboard.ts"),
  adr: () => import("./adr.ts"),
  sync: () => import("./sync.ts"),
  init: () => import("./init.ts"),
  doctor: () => import("./doctor.ts"),
  _default: async () => ({ default: listTask(tasks) }),
  _audit: () => import("./step-audit.ts"),
  _rank: () => import("./step-rank.ts"),
  _prune: () => import("./step-prune.ts"),
  _complete: () => import("./complete.ts"),
};
