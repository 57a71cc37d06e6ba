import { at, ofType, sumAt, textAt } from "./events.ts";
import type { Preset } from "./preset.ts";

/** Codex. Its sandbox lets any command run, but write only to the working folder and to temporary ones. */
export const codex: Preset = {
  name: "codex",
  package: "@openai/codex",
  login: "codex login",
  reportsCost: false,
  launch: (model) => ({
    args: ["exec", "--json", "--sandbox", "workspace-write", ...(model ? ["--model", model] : []), "-"],
  }),
  read(events) {
    const items = events.flatMap(({ item }) => (item && at(item, "type") !== "error" ? [item] : []));
    const ofKind = (key: string, value: string): unknown[] => items.filter((item) => at(item, key) === value);
    const turns = ofType(events, "turn.completed");
    // An `error` that other events follow was only a retry.
    const last = events.at(-1);
    const failed = ofType(events, "turn.failed").at(-1);
    const error = failed ? (textAt(failed, "error.message") ?? "Its turn failed") : undefined;
    return {
      finished: turns.length > 0,
      error: error ?? (last?.type === "error" ? textAt(last, "message") : undefined),
      message: textAt(ofKind("type", "agent_message").at(-1), "text"),
      doing: ["command", "text", "type"].flatMap((key) => textAt(items.at(-1), key) ?? [])[0],
      // Cached and reasoning tokens are parts of these two.
      tokens: sumAt(turns, "usage.input_tokens", "usage.output_tokens"),
      denied: ofKind("status", "declined").map((item) => textAt(item, "command") ?? "an edit"),
    };
  },
};
