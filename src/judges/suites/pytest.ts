import { posix } from "node:path";
import { bodyAt, type Lister } from "./lister.ts";

/** A function that takes the fixture, or that has CodSpeed's mark. */
const BENCHMARK = /(?<=\bdef )\w+(?=\([^)]*\bbenchmark\b)|(?<=mark\.benchmark\b.*\n *(?:@.*\n *)*def )\w+/gm;

/** Pytest says what the command collects, and the files say which of those measure something. */
export const pytest: Lister = {
  harness: "pytest-benchmark",
  runs: /\bpytest\b.*--benchmark-/,
  async list({ command, files, run }) {
    const collected = new Set((await run(`${command} --collect-only`))?.match(/(?<=::|Function )\w+/g));
    return (await files("benchmark", "*.py")).flatMap(([file, text]) =>
      [...text.matchAll(BENCHMARK)].flatMap(({ 0: name, index }) =>
        collected.has(name) && posix.basename(file) !== "conftest.py" ? { name, file, body: bodyAt(text, index) } : [],
      ),
    );
  },
};

export const codspeed: Lister = { ...pytest, harness: "pytest-codspeed", runs: /\bpytest\b.*--codspeed\b/ };
