import { cargoToml, tomlIn } from "../manifests.ts";
import type { SoleManager } from "./manager.ts";

export const cargo: SoleManager = {
  language: "other",
  name: "cargo",
  lockfiles: ["Cargo.lock"],
  manifests: /^Cargo\.toml$/,
  command: ({ locked }) => (locked ? "cargo fetch --locked" : "cargo fetch"),
  onlyDownloads: true,
  isNeeded(folder) {
    const manifest = cargoToml.parse(tomlIn(folder, "Cargo.toml"));
    return Object.keys({ ...manifest.dependencies, ...manifest["dev-dependencies"], ...manifest.workspace }).length > 0;
  },
};
