import { listAgents } from "../operations/race/index.ts";
import { renderAgents } from "../views/agents.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "List the coding agents that can race, and how each has done here",
  run: async (_, session) => listAgents(await session.project()),
  view: renderAgents,
});
