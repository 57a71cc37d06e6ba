import { bodyAt, type Lister } from "./lister.ts";

const FUNCTION = /(?<=^\s*def )(time|timeraw|mem|peakmem|track)_\w+/gm;

/** By the name of the function, since a class may inherit it. */
export const asv: Lister = {
  harness: "asv",
  runs: /\basv run\b/,
  async list({ files }) {
    const found = await files("def (time|timeraw|mem|peakmem|track)_", "*bench*.py");
    return found.flatMap(([file, text]) =>
      [...text.matchAll(FUNCTION)].map(({ 0: name, index }) => ({ name, file, body: bodyAt(text, index) })),
    );
  },
};
