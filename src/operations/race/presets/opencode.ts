import { at, callText, ofType, sumAt, textAt } from "./events.ts";
import type { Preset } from "./preset.ts";

const TOKENS = ["input", "output", "reasoning", "cache.read", "cache.write"];

/** A refusal has no field of its own. */
const REFUSAL = /rule which prevents you|rejected permission/;

/** The last rule that matches wins. A `deny` lets the agent go on, where a question would end its run. */
const only = (patterns: string[]): Record<string, string> => ({
  "*": "deny",
  ...Object.fromEntries(patterns.map((pattern) => [pattern, "allow"])),
});

/** opencode. It allows nearly everything unless told otherwise, so its preset takes away. */
export const opencode: Preset = {
  name: "opencode",
  package: "opencode-ai",
  login: "opencode auth login",
  reportsCost: true,
  launch: (model, { commands, readable }) => ({
    // Only its log tells of a rate limit that it is waiting out.
    args: ["run", "--format", "json", "--print-logs", "--log-level", "ERROR", ...(model ? ["--model", model] : [])],
    env: {
      OPENCODE_PERMISSION: JSON.stringify({
        edit: { "*": "allow", "../*": "deny" },
        webfetch: "deny",
        websearch: "deny",
        bash: only(commands.flatMap((command) => [command, `${command} *`])),
        external_directory: only(readable.map((folder) => `${folder}/*`)),
      }),
    },
  }),
  read(events) {
    const steps = ofType(events, "step_finish");
    const uses = ofType(events, "tool_use").map(({ part }) => part);
    const textOf = (use: unknown): string => callText(at(use, "tool"), at(use, "state.input"));
    const error = ofType(events, "error").at(-1)?.error;
    const message = textAt(ofType(events, "text").at(-1), "part.text");
    return {
      finished: steps.length > 0 || message !== undefined,
      error: error ? (textAt(error, "data.message") ?? textAt(error, "name") ?? "It reported an error") : undefined,
      status: sumAt([error], "data.statusCode"),
      message,
      doing: uses.length > 0 ? textOf(uses.at(-1)) : message,
      tokens: sumAt(steps, ...TOKENS.map((key) => `part.tokens.${key}`)),
      // It prints 0 for a model whose price it does not know.
      cost: sumAt(steps, "part.cost") || undefined,
      denied: uses.filter((use) => REFUSAL.test(textAt(use, "state.error") ?? "")).map(textOf),
    };
  },
};
