import { race } from "../operations/race/index.ts";
import { renderRace } from "../views/races.ts";
import { duration, list, required, text, tieBreak, toggle, whole } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Run commands or agents in forks of their own, and rank them",
  details: "Run the same command again to resume an interrupted race.",
  args: { name: required(text("name", "Names the group, and its forks <name>-1, <name>-2…")) },
  flags: {
    run: required(list("command", "A shell command that makes one attempt; repeat the flag for more")),
    attempts: whole("n", "How many times to run each command"),
    hypothesis: text("text", "The goal, given to each command as BC_HYPOTHESIS"),
    timeout: duration("time", "How long one attempt may take"),
    ship: toggle("Merge the winner"),
    tieBreak,
    rounds: whole("n", "With --ship: race again from each winner, at most this often"),
  },
  run: async (options, session) => race(await session.project(), options),
  view: renderRace,
});
