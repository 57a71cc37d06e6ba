import { policyFrom } from "../engine/policy.ts";
import { challengerFor } from "../operations/probe/index.ts";
import { race } from "../operations/race/index.ts";
import { renderRace } from "../views/races.ts";
import {
  allow,
  amount,
  challenge,
  duration,
  measuring,
  placedList,
  required,
  text,
  tieBreak,
  toggle,
  whole,
} from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Run commands or agents in forks of their own, and rank them",
  details: [
    "A round has up to 100 attempts, and BC_JOBS of them run at once. --tie-break is on if there is an --agent.",
    "A timeout or Ctrl-C asks an attempt to stop, and kills it 10 seconds later.",
    "Run the same command again to resume. Unfinished attempts then restart on the files that they left.",
    "If you change the commands or the hypothesis, use a new name.",
    "With --ship, a race that merges nothing exits 4.",
  ],
  args: { name: required(text("name", "The race's name; its forks are <name>-1, <name>-2 and so on")) },
  flags: {
    agent: placedList(
      "preset",
      "A coding agent, such as claude or claude:<model> (see bc:agents); you can repeat the flag",
    ),
    run: placedList("command", "A shell command that edits its fork; you can repeat the flag"),
    attempts: whole("n", "How many times to run each agent and command in a round; by default once"),
    hypothesis: text("text", "The goal, which an agent gets in its prompt and a command in $BC_HYPOTHESIS"),
    timeout: duration(
      "time",
      "How long one attempt may take; by default an hour for an agent, and no limit for a command",
    ),
    ship: toggle("Merge the winner"),
    message: text("text", "The merge's commit message, with --ship"),
    tieBreak,
    challenge,
    combine: toggle("Also rank a combination of the attempts that gain and do not conflict"),
    trim: toggle("Merge only the hunks of the winner that cause its gain; implies --ship"),
    rounds: whole("n", "The most rounds to run with --ship; each starts from the last winner"),
    patience: whole("n", "How many rounds in a row may bring no gain; by default 1 with an agent, else 0", 0),
    maxCost: amount("usd", "Start no more attempts once the known costs reach this; running ones finish"),
    ...measuring,
    allow,
    dryRun: toggle("Print each command and its prompt, and change nothing"),
  },
  async run({ agent, run, challenge, ...options }, session) {
    const entrants = [
      ...agent.map(({ value, place }) => ({ agent: value, place })),
      ...run.map(({ value, place }) => ({ run: value, place })),
    ].sort((a, b) => a.place - b.place);
    const project = await session.project();
    const challenger = challenge && !options.dryRun ? challengerFor(project, challenge) : undefined;
    return race(project, { ...options, entrants, challenger, policy: policyFrom(options) });
  },
  view: renderRace,
});
