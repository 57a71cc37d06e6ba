import { quote } from "../../base/text/words.ts";
import type { NodeManager } from "./manager.ts";

export const pnpm: NodeManager = {
  language: "javascript",
  name: "pnpm",
  lockfiles: ["pnpm-lock.yaml"],
  manifests: /^(package\.json|pnpm-workspace\.yaml)$/,
  workspaceFile: "pnpm-workspace.yaml",
  exec: "pnpm exec",
  everywhere: "pnpm -r run",
  // Its installs hold absolute paths.
  reuse: "in-place",
  copying: () => ({
    npm_config_package_import_method: "clone-or-copy",
    pnpm_config_package_import_method: "clone-or-copy",
  }),
  install({ locked, member }) {
    const scope = member ? ` --filter ${quote(`{./${member}}...`)}` : "";
    return { manager: "pnpm", command: `pnpm install ${locked ? "--frozen-lockfile" : "--no-lockfile"}${scope}` };
  },
};
