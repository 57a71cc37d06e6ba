import { policyFrom } from "../engine/policy.ts";
import { bisect } from "../operations/bisect/index.ts";
import { renderBisected } from "../views/bisect.ts";
import { duration, measuring, panel, required, text } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

const { bench, only, metric, goal, pairing } = measuring;

export default defineTask({
  description: "Find the commits and hunks that changed a measurement",
  details: [
    "It leaves the checkout alone, and exits 4 if the two ends do not differ.",
    "Run the same command again to continue after Ctrl-C, or after the budget has run out.",
  ],
  args: {
    good: required(text("good", "The older end: a commit, branch or tag", "forks")),
    bad: text("bad", "The newer end; by default HEAD", "forks"),
  },
  flags: {
    bench,
    only,
    metric,
    goal,
    pairing,
    benchFrom: text("ref", "Give every commit this ref's benchmarks, in place of the newer end's", "forks"),
    budget: duration("time", "How long to search; by default 30m"),
    panel,
  },
  run: async (options, session) => bisect(await session.project(), { ...options, policy: policyFrom(options) }),
  view: (bisected, style) => renderBisected(bisected, style),
});
