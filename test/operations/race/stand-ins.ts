const lines = (...events) => events.map((event) => JSON.stringify(event)).join("\n");

/** What each program prints when all goes well, cut down to the fields that are read. */
export const ANSWERS = {
  claude: (result = "Raised it.", rest = {}) =>
    lines(
      { type: "system", subtype: "init" },
      {
        type: "assistant",
        message: { id: "a", content: [{ type: "tool_use", name: "Edit", input: { file_path: "score" } }] },
      },
      {
        type: "result",
        subtype: "success",
        is_error: false,
        result,
        total_cost_usd: 0.25,
        usage: { input_tokens: 900, cache_read_input_tokens: 50, output_tokens: 50 },
        permission_denials: [],
        ...rest,
      },
    ),
  codex: (text = "Raised it.") =>
    lines(
      { type: "item.completed", item: { type: "error", message: "Only a warning" } },
      { type: "error", message: "Reconnecting... 1/5" },
      { type: "item.completed", item: { type: "agent_message", text } },
      { type: "turn.completed", usage: { input_tokens: 900, cached_input_tokens: 500, output_tokens: 100 } },
    ),
  gemini: () =>
    lines(
      { type: "message", role: "assistant", content: "Let me look.", delta: true },
      { type: "tool_use", tool_name: "write_file", tool_id: "w", parameters: { file_path: "score" } },
      { type: "message", role: "assistant", content: "Raised ", delta: true },
      { type: "message", role: "assistant", content: "it.", delta: true },
      { type: "result", status: "success", stats: { total_tokens: 1000 } },
    ),
  opencode: (cost = 0.05) =>
    lines(
      { type: "step_finish", part: { cost, tokens: { input: 400, output: 50, cache: { read: 50, write: 0 } } } },
      { type: "text", part: { text: "Raised it." } },
      { type: "step_finish", part: { cost, tokens: { input: 450, output: 50 } } },
    ),
};

export const print = (text) => `cat <<'END'\n${text}\nEND`;

/** Puts shell scripts on PATH as agents. Each keeps its arguments and prompt in $HOME, under its fork's name. */
export function withAgents(repo, scripts) {
  const keep = 'printf "%s\\n" "$@" > "$HOME/$BC_NAME.args"; cat > "$HOME/$BC_NAME.prompt"';
  const files = Object.entries(scripts).map(([name, script]) => [name, `#!/bin/sh\n${keep}\n${script}\n`]);
  const bin = repo.at("../agents").write(Object.fromEntries(files));
  return repo.with({ PATH: `${bin.path}:${repo.env.PATH}` });
}
