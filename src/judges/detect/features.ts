// A crate's modules that a plain `cargo test` does not even compile, because they are behind a feature that is off.
import { dirname, join } from "node:path";
import { listOf } from "../../base/disk/decode.ts";
import { cargoToml } from "../../workspace/manifests.ts";
import type { Untested } from "../panel/panel.ts";
import { type Command, callIn, inFolder } from "./command.ts";
import type { Source } from "./source.ts";

const GATED = /^#\[cfg\(feature = "([\w-]+)"\)\]\s*(?:#\[.*\]\s*)*(?:pub(?:\(\w+\))? )?mod (\w+);/gm;

export async function behindFeatures(source: Source, tests: Command | undefined): Promise<Untested[]> {
  const calls = tests?.steps.filter((step) => callIn(step, ["cargo"])) ?? [];
  if (calls.length === 0 || calls.some(({ words }) => /feature|-F|hack/.test(words.join(" ")))) return [];
  // Another crate of the project may turn a feature on.
  if (/^\[workspace\b|\bpath *= *"\.\/?"/m.test(await source.text("Cargo.toml"))) return [];
  const { features } = await source.manifest("Cargo.toml", cargoToml);
  const on = new Set(["default"]);
  for (const feature of on) for (const next of listOf(features[feature])) on.add(String(next).replace(/\/.*/, ""));
  const found: Untested[] = [];
  for (const file of await source.holding("cfg\\(feature", "src/lib.rs", "src/main.rs", "src/*/mod.rs"))
    for (const [, feature = "", name = ""] of (await source.text(file)).matchAll(GATED)) {
      const path = join(dirname(file), name);
      const folder = source.firstOf(`${path}.rs`) ?? path;
      if (!on.has(feature))
        found.push({ folder, command: inFolder(source.folder, `cargo test --features ${feature}`) });
    }
  return found;
}
