import { timelineOf } from "../operations/timeline/index.ts";
import { asJson } from "../views/json.ts";
import { storyOf } from "../views/story/story.ts";
import { renderMermaid } from "../views/timeline/mermaid.ts";
import { renderSvg } from "../views/timeline/svg.ts";
import { renderTree } from "../views/timeline/tree.ts";
import { choice, whole } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Show which forks were tried, and which won",
  details: [
    "● is an audit, with the id that bc:rollback takes. ◆ is a merge, and ↺ a rollback.",
    "✗ is an abandoned fork, and ○ an active one. ◇ is another kind of BoardClaude entry.",
    "┊ marks a lane that several forks share, when there is no room for more.",
    "Without --limit, mermaid draws as many of the newest entries as fit its 500 edges and 50,000 characters.",
  ],
  flags: {
    format: choice("format", ["tree", "mermaid", "svg", "json"], "How to print it"),
    limit: whole("n", "Draw only this many of the newest entries; JSON always has them all"),
  },
  run: async (_, session) => timelineOf(await session.records()),
  json: ({ nodes }) => ({ nodes }),
  view(timeline, style, { format, limit }) {
    if (format === "json") return asJson({ nodes: timeline.nodes });
    const story = storyOf(timeline);
    if (format === "svg") return renderSvg(story, limit);
    if (format === "mermaid") return renderMermaid(story, limit);
    return renderTree(story, style, limit);
  },
});
