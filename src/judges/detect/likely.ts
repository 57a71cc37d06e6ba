// Scripts that look like benchmarks and use no known harness. Only `--bench` may time one as a whole, so they are suggested.
import { quote, some } from "../../base/text/words.ts";
import type { Source } from "./source.ts";

const LIKELY =
  /^((bench|benchmarks?|perf|tests?|scripts|tools)\/)?(bench(marks?)?|perf(ormance)?)\.\w+$|^(bench|benchmarks?|perf)\/(index|main|run)\.\w+$/;

const RUNNERS: Record<string, string> = {
  js: "node",
  mjs: "node",
  cjs: "node",
  py: "PYTHONPATH=. python3",
  sh: "sh",
  rb: "ruby",
};

export function likelyBenchmarks({ files }: Source): string[] {
  const found = files.flatMap((file) => {
    const runner = LIKELY.test(file) && RUNNERS[file.replace(/.*\./, "")];
    return runner ? { file, command: `${runner} ${file}` } : [];
  });
  const [first] = found;
  const names = some(found.map(({ file }) => file));
  return first
    ? [`${names} may be a benchmark, but of no known harness. To time it, add --bench ${quote(first.command)}`]
    : [];
}
