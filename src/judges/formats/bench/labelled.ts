// The output of a script that uses no harness: its lines with a label and a number.
import { mean } from "simple-statistics";
import { quote, shortened, some } from "../../../base/text/words.ts";
import { goalOf } from "../input/direction.ts";
import { asQuantity } from "../input/numbers.ts";
import { detached, type Text } from "../input/text.ts";
import { canonical, knownUnit, type Quantity } from "../input/units.ts";
import { findMetric } from "../metric.ts";
import { type Measured, type Output, type Reading, Unreadable } from "../reading.ts";
import { headingIn } from "./harness.ts";

const WALL_TIME = "wall time";
/** Past this many, labels that differ only in a number are the iterations of one loop. */
const MOST_LABELS = 50;
const MOST_MEASUREMENTS = 200;
/** Results come last, and a command may print much else. */
const TAIL = 256 * 1024;
const NUMBER = /(?<=^|[\s:=(|~≈])-?(?:\d[\d.,_]*|\.\d+)(?:e[-+]?\d+)?(?:m\d[\d.]*)?(?:[ \t]?(\p{L}[\p{L}/]*))?/giu;
const TIMESTAMP = /^\W*(\d{4}-\d\d-\d\d[T ])?\d\d:\d\d:\d\d\S*/;
/** What build tools say of themselves, and settings. */
const NOT_MEASURED = /^(finished .*(target|profile)|(done|built|compiled\b.*) in$|(timeout|interval|eta)$)/i;
const THOUSANDS = /(?<![\d.,])[1-9]\d{0,2},\d{3}(?![\d.,])/g;
const AVERAGE = /\b(mean|avg|average)\b/i;

interface Labelled extends Quantity {
  label: string;
  heading: string | undefined;
  /** The line's text up to its first value, if this is a later one. */
  subject: string | undefined;
  written: string;
}

const tidied = (text: string): string =>
  text.replace(/^[^\p{L}\p{N}[(]+|[^\p{L}\p{N})\]]+$/gu, "").replace(/\s+/g, " ");

/** A number in a label may be a count that differs from run to run. */
const masked = (label: string): string => label.replace(/(?<![\p{L}\d])\d[\d.,]*/gu, "N");

function quantityOf(written: string): Quantity | undefined {
  try {
    const quantity = asQuantity(written);
    return (
      quantity && (knownUnit(quantity.unit) || goalOf(quantity.unit) ? canonical(quantity) : { value: quantity.value })
    );
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

/** A number is a value if it has a unit, or ends its part of the line. Any other is part of a label: `sort 100 rows`. */
function valuesIn(line: string, heading: string | undefined): Labelled[] {
  const found: Labelled[] = [];
  let start = 0;
  for (const { 0: whole, 1: word, index } of line.matchAll(NUMBER)) {
    const quantity = quantityOf(whole);
    const written = word && !quantity?.unit ? whole.slice(0, -word.length).trim() : whole;
    const [before, after] = [line.slice(start, index), line.slice(index + written.length)];
    const isValue = /^\s*($|[;|±}]|\+\/?-)/.test(after) || /,$/.test(written) || /[:=]\s*$/.test(before);
    if (!quantity || !(quantity.unit || (isValue && !/^\s*:/.test(after)))) continue;
    const label = tidied(before);
    start = index + written.length;
    if (/\p{L}/u.test(label) && label.length <= 80)
      found.push({
        ...quantity,
        label: detached(label),
        heading,
        subject: found[0]?.label,
        written: detached(written),
      });
  }
  return found;
}

/** Each line's values. */
function rowsIn(text: Text, portable: Output["portable"]): Labelled[][] {
  const rows: Labelled[][] = [];
  let heading: string | undefined;
  const tail = text.tail(TAIL);
  // Beside a decimal point, or a number with two commas, `1,234` can be read only one way.
  const groups = /\d\.\d|\d,\d{3},\d/.test(tail);
  // The first line of a longer output is cut, and so would be its label.
  for (const whole of tail.split("\n").slice(tail.length < TAIL ? 0 : 1)) {
    const line = portable(whole.slice(0, 500)).replace(THOUSANDS, (one) => (groups ? one.replace(",", "") : one));
    const row = valuesIn(line.replace(TIMESTAMP, ""), heading);
    if (row.length === 0) heading = headingIn(line) ?? heading;
    else rows.push(row);
  }
  return rows;
}

/** One measurement for each label, the mean of its values. A heading is added only to tell two labels apart. */
function measured(values: Labelled[], nameOf: (one: Labelled) => string): Measured[] {
  const fullName = (one: Labelled): string => [one.heading, nameOf(one)].filter(Boolean).join("/");
  const groupsBy = (keyOf: (one: Labelled) => string): Map<string, Labelled[]> => {
    const groups = new Map<string, Labelled[]>();
    for (const one of values) groups.get(keyOf(one))?.push(one) ?? groups.set(keyOf(one), [one]);
    return groups;
  };
  const exact = groupsBy(fullName);
  const isLog = exact.size > MOST_LABELS;
  const groups = [...(isLog ? groupsBy((one) => masked(nameOf(one))) : exact)].slice(0, MOST_MEASUREMENTS);
  const labels = groups.map(([key, [first]]) => (isLog ? key : nameOf(first as Labelled)));
  const ids = groups.map(([key]) => masked(key));
  const isAlone = (all: string[], n: number): boolean => all.filter((one) => one === all[n]).length === 1;
  return groups.map(([key, group], n) => {
    const { unit } = group[0] as Labelled;
    const name = isAlone(labels, n) ? (labels[n] as string) : key;
    return {
      name: name === WALL_TIME ? `${name} (printed)` : name,
      id: `line ${isAlone(ids, n) ? ids[n] : key}`,
      loose: true,
      value: mean(group.map(({ value }) => value)),
      ...(unit && { unit, goal: goalOf(unit) }),
      ...(group.length > 1 && { printed: group.length }),
    };
  });
}

const withSubject = ({ subject, label }: Labelled): string =>
  subject ? `${masked(subject).replace(/:? ?\b(min|max|best|median)$/i, "")} ${label}`.trim() : label;

/** What `--metric` names. Beside a harness's results it may be missing, since every suite is given that flag. */
export function namedMetric(metric: string, text: Text, { portable }: Output, known: Measured[]): Measured[] {
  const wanted = tidied(metric).toLowerCase();
  if (known.some(({ name }) => name.toLowerCase() === wanted)) return [];
  const all = rowsIn(text, portable).flat();
  const exact = all.filter(({ label }) => label.toLowerCase() === wanted);
  const values = exact.length > 0 ? exact : all.filter(({ label }) => label.toLowerCase().endsWith(` ${wanted}`));
  if (values.length > 0) return measured(values, values.length > 1 ? withSubject : ({ label }) => label);
  if (known.length > 0) return [];
  const { quantity } = findMetric(text, metric);
  if (!quantity) throw new Unreadable(`printed no number for "${metric}"`);
  const stored = canonical(quantity);
  return [{ name: metric, ...stored, goal: goalOf(stored.unit) }];
}

function adviceOn(numbers: Labelled[]): string {
  const seen = [...new Map(numbers.map((one) => [one.label, one])).values()];
  // So many numbers are the command's results, and not its summary.
  const likely =
    seen.find(({ label }) => AVERAGE.test(label)) ?? (numbers.length > MOST_LABELS ? undefined : seen.at(-1));
  if (!likely) return "";
  const shown = [...new Set([likely, ...seen])].map(
    ({ label, written }) => `${shortened(label, 40)}: ${written.replace(/,$/, "")}`,
  );
  const goal = goalOf(likely.unit) ? "" : ", with --goal lower or --goal higher";
  return `. It printed ${some(shown, 4)}. To measure such a number, add --metric ${quote(likely.label)}${goal}`;
}

const isTime = ({ unit }: Quantity): boolean => unit === "ns";
const isRate = ({ unit }: Quantity): boolean => unit === "ops/s" || unit === "B/s";

/** The whole command's time, and beside it one time or rate from each line that has any: the mean, or else the first. */
export function timedWhole(text: Text, { portable, ms }: Output): Reading {
  const rows = rowsIn(text, portable).filter(([first]) => !NOT_MEASURED.test(first?.label ?? ""));
  const times = rows.flatMap((row) => {
    const own = row.filter(row.some(isTime) ? isTime : isRate);
    return own.find(({ label }) => AVERAGE.test(label)) ?? own[0] ?? [];
  });
  const printed = measured(times, withSubject);
  const beside =
    printed.length > 0
      ? `, beside its own ${some(
          printed.map(({ name }) => `"${name}"`),
          3,
        )}`
      : "";
  const advice = adviceOn(rows.flat().filter((one) => !isTime(one) && !isRate(one)));
  return {
    values: [],
    measurements: [{ name: WALL_TIME, value: Math.round(ms * 1e6), unit: "ns", goal: "lower" }, ...printed],
    note: `printed no results of a known harness, so the whole command is timed${beside}${advice}`,
  };
}
