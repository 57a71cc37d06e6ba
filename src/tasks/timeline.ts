import { defineTask } from "../cli/task.ts";
import { nodesOf } from "../ledger/timeline.ts";

export default defineTask({
  description: "Show the branching history",
  run: async (_, session) => ({ nodes: nodesOf((await session.records()).ledger.history) }),
  view: (timeline) => JSON.stringify(timeline, null, 2),
});
