import { quote } from "../../base/text/words.ts";
import type { NodeManager } from "./manager.ts";

export const npm: NodeManager = {
  language: "javascript",
  name: "npm",
  lockfiles: ["package-lock.json", "npm-shrinkwrap.json"],
  manifests: /^package\.json$/,
  exec: "npx --no",
  everywhere: "npm run --workspaces --if-present",
  reuse: "anywhere",
  install({ locked, member }) {
    const scope = member ? ` --include-workspace-root --workspace ${quote(member)}` : "";
    return {
      manager: "npm",
      command: `${locked ? "npm ci" : "npm install --no-package-lock"} --no-audit --no-fund${scope}`,
    };
  },
};
