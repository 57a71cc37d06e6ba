import { quote } from "../../base/text/words.ts";
import { CLONES, type NodeManager } from "./manager.ts";

export const bun: NodeManager = {
  language: "javascript",
  name: "bun",
  lockfiles: ["bun.lock", "bun.lockb"],
  manifests: /^package\.json$/,
  exec: "bun run",
  everywhere: "bun run --filter '*'",
  runtime: "bun",
  copying: (env) => (CLONES ? {} : { BUN_OPTIONS: `${env.BUN_OPTIONS ?? ""} --backend=copyfile`.trim() }),
  install({ locked, member }) {
    const scope = member ? ` --filter ${quote(`./${member}`)}` : "";
    return { manager: "bun", command: `bun install ${locked ? "--frozen-lockfile" : "--no-save"}${scope}` };
  },
};
