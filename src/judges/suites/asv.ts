import type { Lister } from "./lister.ts";

/** By the name of the function, since a class may inherit it. */
export const asv: Lister = {
  harness: "asv",
  runs: /\basv run\b/,
  async list({ files }) {
    const found = await files("def (time|timeraw|mem|peakmem|track)_", "*bench*.py");
    return found.flatMap(([file, text]) =>
      (text.match(/(?<=^\s*def )(time|timeraw|mem|peakmem|track)_\w+/gm) ?? []).map((name) => ({ name, file })),
    );
  },
};
