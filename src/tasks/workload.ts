import { workload, writerFrom } from "../operations/probe/index.ts";
import { renderWorkload } from "../views/probes.ts";
import { panel, probeWriter, required, text } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Have an agent write a benchmark for a project that has none",
  details: [
    "The script is added to the project and to its panel, and nothing is committed.",
    "It serves as a benchmark, and as a check that the output stays the same.",
  ],
  args: { goal: required(text("text", "What should get faster")) },
  flags: { ...probeWriter, panel },
  async run({ goal, panel, timeout, ...writer }, session) {
    const project = await session.project();
    return workload(project, goal, { worker: writerFrom(project, writer), panel, timeout });
  },
  view: renderWorkload,
});
