// The real coding agents. They run only through `isolated`: with an empty environment, a HOME of their own, a
// made-up key, and a network that has nothing but loopback.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { machine } from "./hub.ts";

const MODEL = "http://127.0.0.1:8080";
const KEY = "made-up";
const UNSHARE = ["unshare", "--net", ...(process.getuid() === 0 ? [] : ["--map-root-user"])];

/** For each: its package, a value for `--agent`, and what points it at the mock model. */
export const AGENTS = {
  claude: {
    package: "@anthropic-ai/claude-code@2.1.353",
    agent: "claude:sonnet",
    env: {
      ANTHROPIC_BASE_URL: MODEL,
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
      CLAUDE_CODE_MAX_RETRIES: "1",
      // As when Claude Code itself starts the race.
      CLAUDECODE: "1",
    },
    key: "ANTHROPIC_API_KEY",
  },
  codex: {
    package: "@openai/codex@0.177.3",
    agent: "codex:mock",
    key: "MOCK_KEY",
    home: {
      // The test's repository is under /tmp, which the sandbox would otherwise let it write to.
      ".codex/config.toml": `model_provider = "mock"
check_for_update_on_startup = false
analytics.enabled = false
sandbox_workspace_write.exclude_slash_tmp = true
[model_providers.mock]
name = "mock"
base_url = "${MODEL}/v1"
env_key = "MOCK_KEY"
request_max_retries = 0
stream_max_retries = 0
`,
    },
  },
  gemini: {
    package: "@google/gemini-cli@0.72.0",
    agent: "gemini:gemini-2.5-flash",
    env: { GOOGLE_GEMINI_BASE_URL: MODEL },
    key: "GEMINI_API_KEY",
    home: {
      ".gemini/settings.json": JSON.stringify({
        security: { auth: { selectedType: "gemini-api-key" } },
        privacy: { usageStatisticsEnabled: false },
        general: { maxAttempts: 1 },
      }),
    },
  },
  opencode: {
    package: "opencode-ai@1.19.5",
    agent: "opencode:mock/model",
    env: { OPENCODE_DISABLE_MODELS_FETCH: "1", OPENCODE_DISABLE_AUTOUPDATE: "1", npm_config_offline: "true" },
    key: "MOCK_KEY",
    home: {
      ".config/opencode/opencode.json": JSON.stringify({
        provider: {
          mock: {
            npm: "@ai-sdk/openai-compatible",
            options: { baseURL: `${MODEL}/v1`, apiKey: "{env:MOCK_KEY}" },
            models: { model: { cost: { input: 3, output: 15 } } },
          },
        },
      }),
    },
  },
};

export function cannotIsolate() {
  if (spawnSync(UNSHARE[0], [...UNSHARE.slice(1), "true"]).status === 0) return false;
  console.warn("Skipping the real coding agents: this machine gives no network namespace.");
  return true;
}

const isolated = (env, ...command) => [
  ...["env", "-i", ...Object.entries(env).map(([name, value]) => `${name}=${value}`)],
  ...[...UNSHARE, "sh", "-ec", 'PATH="$PATH:/usr/sbin:/sbin" ip link set lo up; exec "$@"', "sh", ...command],
];

/** Gives the folder of their programs. An install script may start its agent, so those run in isolation too. */
export function installAgents() {
  const box = machine({ registry: true, keep: true });
  const folder = box.at("agents").write({ "package.json": "{}" });
  folder.ok("npm", "install", "--ignore-scripts", ...Object.values(AGENTS).map((one) => one.package));
  const env = { PATH: box.env.PATH, HOME: box.home };
  folder.ok(...isolated(env, "npm", "rebuild", "@anthropic-ai/claude-code", "opencode-ai"));
  return { bin: join(folder.path, "node_modules/.bin"), remove: box.remove };
}

/** Runs `command` in `repo` with one agent on PATH, whose model makes these `moves`. Also gives what the model was sent. */
export function withMockModel(repo, bin, { env, key, home = {} }, moves, ...command) {
  const mock = repo.at("../mock").write({ "script.json": JSON.stringify(moves), "requests.jsonl": "" });
  repo.at("../home").write(home);
  const own = { ...repo.env, PATH: `${bin}:${repo.env.PATH}`, ...env, ...(key && { [key]: KEY }) };
  const result = repo.run(...isolated(own, "node", join(import.meta.dirname, "mock-model.mjs"), mock.path, ...command));
  const lines = mock.read("requests.jsonl").split("\n").filter(Boolean);
  return { ...result, requests: lines.map((line) => JSON.parse(line)) };
}
