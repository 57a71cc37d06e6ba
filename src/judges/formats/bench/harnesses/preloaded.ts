import { tryJson } from "../../../../base/disk/decode.ts";
import { anyCase, anything, asText, maybeText } from "../../../../base/disk/lenient.ts";
import { onlyThese } from "../../../short-runs.ts";
import { type Harness, result, under } from "../harness.ts";

const timed = anyCase({ name: asText, group: maybeText, ms: anything });

/** Benchmark.js or tinybench, in a script that prints their values in a way of its own. See short-runs.ts. */
export const preloaded: Harness = {
  name: "Benchmark.js or tinybench",
  *fromLines(lines) {
    for (const line of lines) {
      if (!line.startsWith("BC-TIMED ")) continue;
      const { name, group, ms } = timed.parse(tryJson(line.replace(/^\S+/, "")));
      yield result(under(group, name), ms, "ms");
    }
  },
  only: onlyThese,
};
