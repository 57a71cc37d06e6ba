import { textIn } from "../manifests.ts";
import type { SoleManager } from "./manager.ts";

export const go: SoleManager = {
  language: "other",
  name: "go",
  lockfiles: ["go.sum"],
  manifests: /^go\.(mod|work)$/,
  command: () => "go mod download",
  onlyDownloads: true,
  isNeeded: (folder) => /^require/m.test(textIn(folder, "go.mod")),
};
