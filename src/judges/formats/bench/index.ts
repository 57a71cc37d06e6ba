// `format: bench`: recognises benchmark harnesses by their output. A new one is a file in harnesses/, and a line here.

import { some } from "../../../base/text/words.ts";
import { digestOfResults } from "../../same/timed.ts";
import { goalOfName } from "../input/direction.ts";
import { documentsIn } from "../input/json.ts";
import { detached, joined, type Text } from "../input/text.ts";
import { type Format, type Measured, requireSuccess, Unreadable, Unrecognised } from "../reading.ts";
import type { Harness, Result, Timings } from "./harness.ts";
import { asv } from "./harnesses/asv.ts";
import { benchmarkDotNet } from "./harnesses/benchmark-dotnet.ts";
import { benchmarkJs } from "./harnesses/benchmark-js.ts";
import { catch2 } from "./harnesses/catch2.ts";
import { criterion } from "./harnesses/criterion.ts";
import { divan } from "./harnesses/divan.ts";
import { goBench } from "./harnesses/go.ts";
import { googleBenchmark } from "./harnesses/google-benchmark.ts";
import { hyperfine } from "./harnesses/hyperfine.ts";
import { jmh } from "./harnesses/jmh.ts";
import { libtest } from "./harnesses/libtest.ts";
import { mitata } from "./harnesses/mitata.ts";
import { jsonList, metricLines } from "./harnesses/plain.ts";
import { preloaded } from "./harnesses/preloaded.ts";
import { pyperf } from "./harnesses/pyperf.ts";
import { pytestBenchmark } from "./harnesses/pytest-benchmark.ts";
import { pytestCodspeed } from "./harnesses/pytest-codspeed.ts";
import { timeit } from "./harnesses/timeit.ts";
import { tinybench } from "./harnesses/tinybench.ts";
import { vitest } from "./harnesses/vitest.ts";
import { namedMetric, timedWhole } from "./labelled.ts";
import { measurementsOf } from "./measurements.ts";

const HARNESSES: Harness[] = [
  vitest,
  tinybench,
  mitata,
  benchmarkJs,
  goBench,
  libtest,
  criterion,
  divan,
  pytestBenchmark,
  pytestCodspeed,
  timeit,
  pyperf,
  asv,
  googleBenchmark,
  catch2,
  jmh,
  benchmarkDotNet,
  hyperfine,
  metricLines,
  jsonList,
  preloaded,
];

const UNKNOWN =
  "printed no benchmark results that are recognised. Print METRIC name=value lines, name a number with --metric, or time the whole command with --bench or format: time";

const MAX_RESULTS = 50_000;
const LONGEST_COMMAND = 50_000;
/** No harness prints a longer line, and patterns are slow on one. */
const MAX_LINE = 2000;
const RAW_SAMPLES = /^(data|samples|debug|rawData|Measurements|OriginalValues)$/;

const withoutSamples = (item: unknown): unknown =>
  JSON.parse(JSON.stringify(item, (key, value) => (RAW_SAMPLES.test(key) ? undefined : value)));

function* linesOf(text: Text, untrimmed = false): Generator<string> {
  for (const line of text.lines()) yield untrimmed ? line.slice(0, MAX_LINE) : line.slice(0, MAX_LINE).trimEnd();
}

/** Every harness that is found, since one command may run several. */
function resultsIn(text: Text, portable: (name: string) => string): Map<Harness, Result[]> {
  const found = new Map<Harness, Result[]>();
  const add = (harness: Harness, results: Iterable<Result> = []): void => {
    for (const one of results) {
      const kept = found.get(harness) ?? [];
      found.set(harness, kept);
      if (kept.push({ ...one, names: one.names.map((name) => detached(portable(name))) }) > MAX_RESULTS)
        throw new Unreadable(`gave more than the limit of ${MAX_RESULTS} benchmark results`);
    }
  };
  for (const document of documentsIn(text, { benchmarks: withoutSamples }))
    for (const harness of HARNESSES) add(harness, harness.fromJson?.(document));
  for (const harness of HARNESSES)
    if (!found.has(harness)) add(harness, harness.fromLines?.(linesOf(text, harness.untrimmed)));
  if (found.size > 1) found.delete(preloaded);
  return found;
}

function hasBrokenJson(text: Text): boolean {
  for (const document of documentsIn(text, { benchmarks: () => null })) if (document === undefined) return true;
  return false;
}

/** Of two harnesses' namesakes, the second is called by its harness too. */
function measurementsIn(found: Map<Harness, Result[]>, run = ""): Measured[] {
  const taken = new Set<string>();
  return [...found].flatMap(([harness, results]) =>
    measurementsOf(harness, results, run).map((one) => {
      const suffix = taken.has(one.name) ? ` (${harness.name})` : "";
      taken.add(one.name + suffix);
      return { ...one, name: one.name + suffix, ...(one.id && { id: one.id + suffix }) };
    }),
  );
}

export const bench: Format = (output, judge) => {
  const text = judge.file ? output.text : joined([output.text, output.stderr]);
  const found = resultsIn(text, output.portable);
  const known = measurementsIn(found, judge.run);
  const broken = known.filter(({ value }) => !Number.isFinite(value)).map(({ name }) => name);
  // An exit code that no benchmark accounts for may have cut the results short.
  if (broken.length === 0 || broken.length === known.length) requireSuccess(output);
  const all = [...known, ...(judge.metric ? namedMetric(judge.metric, text, output, known) : [])];
  if (all.length === 0 && judge.timeIfUnknown) return { ...timedWhole(text, output), output: digestOfResults(output) };
  if (all.length === 0)
    throw hasBrokenJson(output.text)
      ? new Unreadable("gave JSON that is broken or cut short")
      : new Unrecognised(UNKNOWN);
  const measurements = all
    .filter(({ value }) => Number.isFinite(value))
    .map((one) => (one.goal || one.unit || judge.hasGoal ? one : { ...one, goal: goalOfName(one.name) }));
  const note = broken.length > 0 ? `gave no value for ${some(broken)}` : undefined;
  if (note && measurements.length === 0) throw new Unreadable(note);
  const harness = [...found.keys()].map(({ name }) => name).join(", ") || undefined;
  const needsOwnCore = [...found.keys()].some((one) => one.needsOwnCore) || undefined;
  return { values: [], measurements, harness, needsOwnCore, ...(note && { note, broken, passed: false }) };
};

/** What prepares, up to the last `&&`, and then a single program: what is added to the command reaches that program. */
export function partsOf(run: string): { before: string; last: string } | undefined {
  const masked = run.replace(/'[^']*'|"[^"`\\]*"/g, (quoted) => "x".repeat(quoted.length));
  const [before] = /^((cd \S+|.* >&2) && )*/.exec(masked) ?? [""];
  const isSingle = !/[;&|<>()`#\n\\]/.test(masked.slice(before.length));
  return isSingle ? { before: run.slice(0, before.length), last: run.slice(before.length) } : undefined;
}

/** A command as it is run on a shared core. */
export function forSharing(run: string, harness: string, timings: Timings): string {
  const parts = partsOf(run.trim());
  const command = parts && HARNESSES.find(({ name }) => name === harness)?.shared?.(parts.last, timings);
  return parts && command && command.length < LONGEST_COMMAND ? parts.before + command : run;
}

/** The command that runs only the benchmarks behind these measurements, where that is sure to lose none of them. */
export function narrowed(run: string, harness: string, names: string[]): string | undefined {
  // A number tells namesakes apart by their order, which a filter may change.
  const parts = names.length > 0 && !names.some((name) => / #\d+$/.test(name)) ? partsOf(run.trim()) : undefined;
  const command = parts && HARNESSES.find(({ name }) => name === harness)?.only?.(parts.last, names);
  return parts && command && command.length < LONGEST_COMMAND ? parts.before + command : undefined;
}
