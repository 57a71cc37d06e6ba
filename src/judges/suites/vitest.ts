import { posix } from "node:path";
import { quote } from "../../base/text/words.ts";
import { bodyAt, type Lister } from "./lister.ts";

const MOST_FILES = 100;

const CALL = /\bbench(?:\.only)?\(\s*(?:(['"`])((?:\\.|(?!\1).)*)\1\s*,)?/g;

/** Up to version 4, where a benchmark is a call of the imported `bench`. A name that is computed whole could be any. */
export const vitest: Lister = {
  harness: "vitest bench",
  runs: /\bvitest bench\b|\s--run --reporter=default\b/,
  async list({ files }) {
    const found = await files("import .*\\bbench\\b.*vitest", "*.bench.*", "*.benchmark.*");
    const listed = found.flatMap(([file, text]) =>
      [...text.replace(/^\s*\/\/.*/gm, "").matchAll(CALL)].map(({ 2: name = "*", input, index }) => ({
        name: name.replace(/\$\{.*\}/, "*").replace(/\\(.)/g, "$1"),
        file,
        body: bodyAt(input, index),
      })),
    );
    return listed.some(({ name }) => name === "*") ? undefined : listed;
  },
  // With only a pattern for names, it would still load every file, and version 2 would run them all.
  within(command, files) {
    const names = [...new Set(files.map((file) => quote(posix.basename(file))))];
    return / -t '/.test(command) && names.length <= MOST_FILES ? `${command} ${names.join(" ")}` : command;
  },
};
