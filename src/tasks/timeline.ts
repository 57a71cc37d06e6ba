import { choice, whole } from "../cli/fields.ts";
import { defineTask } from "../cli/task.ts";
import { chronicleOf } from "../engine/chronicle.ts";
import { asJson } from "../views/json.ts";

export default defineTask({
  description: "Show the branching history",
  flags: {
    format: choice("format", ["tree", "mermaid", "svg", "json"], "How to print it"),
    limit: whole("n", "Draw only the newest nodes; JSON always has them all"),
  },
  run: async (_, session) => chronicleOf(await session.records()),
  json: ({ nodes }) => ({ nodes }),
  // Scripts read the JSON often, so it waits for no renderer to load.
  async view(chronicle, style, { format, limit }) {
    if (format === "json") return asJson({ nodes: chronicle.nodes });
    const story = (await import("../views/story/story.ts")).storyOf(chronicle);
    if (format === "svg") return (await import("../views/timeline/svg.ts")).renderSvg(story, limit);
    if (format === "mermaid") return (await import("../views/timeline/mermaid.ts")).renderMermaid(story, limit);
    return (await import("../views/timeline/tree.ts")).renderTree(story, style, limit);
  },
});
