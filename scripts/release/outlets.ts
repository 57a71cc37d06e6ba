import type { PluginSpec } from "semantic-release";
import type { Environment } from "../../src/base/context.ts";

const OUTLETS: { name: string; tokens: string[]; plugin: PluginSpec }[] = [
  { name: "npm publish", tokens: ["NPM_TOKEN"], plugin: "@semantic-release/npm" },
  {
    name: "GitHub release",
    tokens: ["GITHUB_TOKEN", "GH_TOKEN"],
    plugin: ["@semantic-release/github", { successCommentCondition: false, failCommentCondition: false }],
  },
];

/** Where a release goes besides its tag. One to a folder is a rehearsal, and goes nowhere whatever tokens are set. */
export function outletsFor(env: Environment, remoteUrl: string): { plugins: PluginSpec[]; lines: string[] } {
  const outlets = OUTLETS.map(({ name, tokens, plugin }) => {
    const unset = tokens.every((token) => !env[token]) && `${tokens.join(" or ")} is not set`;
    return { name, plugin, skipped: unset || (remoteUrl.startsWith("file:") && "the remote is a local folder") };
  });
  return {
    plugins: outlets.filter(({ skipped }) => !skipped).map(({ plugin }) => plugin),
    lines: outlets.map(({ name, skipped }) => `${name}: ${skipped ? `off, since ${skipped}` : "on"}`),
  };
}
