import { challenge, checkChallenge, writerFrom } from "../operations/probe/index.ts";
import { renderChallenged } from "../views/probes.ts";
import { panel, probeWriter, required, text } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Have an agent look for an input on which a change answers differently",
  details: [
    "The agent writes a probe, which is a script that calls your code on generated inputs and prints the results.",
    "If the change and the baseline print different results, it exits 4, and bc:ship will not merge the change.",
    "It exits 1 if the probe proves nothing.",
  ],
  args: { ref: required(text("ref", "A fork, branch or commit, or . for this checkout", "forks")) },
  flags: {
    ...probeWriter,
    base: text("ref", "The baseline; by default where the change started", "forks"),
    panel,
  },
  async run({ ref, base, panel, timeout, ...writer }, session) {
    const project = await session.project();
    const worker = writerFrom(project, writer);
    return checkChallenge(await challenge(project, ref, { worker, base, timeout, policy: { panel } }));
  },
  view: renderChallenged,
});
