// Whether a candidate printed what its baseline did, leaving out what differs between the baseline's own runs.
import { createHash } from "node:crypto";
import { excerpt } from "./excerpt.ts";
import { type Printed, type Row, rowsOf, summaryOf } from "./rows.ts";
import { withoutTimings } from "./timed.ts";
import { compareRow } from "./words.ts";

/** Rows that come in no fixed order are counted one by one up to this many, so that memory stays flat. */
const MOST_ROWS = 200_000;
const MOST_FORMS = 100;

export interface Agreement {
  /** The first one, as a clause. */
  difference?: string;
  /** Where that is. Set only if the baseline's own runs differ, so that it may be chance. */
  amongNoiseAt?: string;
  /** The first thing that was left out, as a phrase. */
  ignored?: string;
  /** A whole row or a number repeats. A label beside a time does not count. */
  hasResults: boolean;
  /** A digest of what repeats. */
  steady: string;
}

export interface Leeway {
  /** The share by which a number may differ from the baseline's. */
  tolerance?: number;
  /** Takes out of a row what is known to be no result. */
  mask?(row: string): string;
}

type Rows = () => Generator<Row>;

/** Two 32-bit hashes in one number. */
function hashOf(text: string): number {
  let [a, b] = [0x811c9dc5, text.length];
  for (let n = 0; n < text.length; n++) {
    a = Math.imul(a ^ text.charCodeAt(n), 0x01000193);
    b = Math.imul(b ^ (b >>> 15) ^ text.charCodeAt(n), 0x5bd1e995);
  }
  return (a >>> 0) * 2 ** 20 + (b >>> 12);
}

/** `bag` is the same for the same rows in any order, and `order` only in one. */
function shapeOf(rows: Rows): { count: number; bag: number; order: number } {
  let [count, bag, order] = [0, 0, 0];
  for (const { text } of rows()) {
    const hash = hashOf(text);
    [count, bag, order] = [count + 1, (bag + hash) % 2 ** 52, ((order % 2 ** 46) * 31 + hash) % 2 ** 52];
  }
  return { count, bag, order };
}

function firstMismatch(a: string, b: string, [from, to]: [number, number]): [number, number] {
  let n = 0;
  while (from + n < a.length && a[from + n] === b[to + n]) n++;
  return [from + n, to + n];
}

function differenceAt(expected: Row | undefined, found: Row | undefined, words: [number, number] = [0, 0]): string {
  const [before = "", now = ""] = [expected?.text, found?.text];
  const [from, to] = firstMismatch(before, now, words);
  const { line, offset } = (expected ?? found) as Row;
  const place = [...before, ...now].some((byte) => byte < "\x07") ? `at byte ${offset + from + 1}` : `on line ${line}`;
  const showsBreak = before.trimEnd() === now.trimEnd();
  const [old, own] = [expected && excerpt(before, from, showsBreak), found && excerpt(now, to, showsBreak)];
  return `${place} it prints ${own ?? "nothing"} where the baseline prints ${old ?? "nothing"}`;
}

function inOrder(baseline: Rows[], candidate: Rows, tolerance: number): Agreement {
  const [first, own, ...others] = [baseline[0] as Rows, candidate, ...baseline.slice(1)].map((rows) => rows()) as [
    Generator<Row>,
    Generator<Row>,
    ...Generator<Row>[],
  ];
  const next = (rows: Generator<Row>): Row | undefined => rows.next().value;
  let forms: Set<string> | undefined;
  const timed = (): Set<string> => (forms ??= timedForms(baseline));
  const steady = createHash("sha1");
  const found: Omit<Agreement, "steady"> = { hasResults: false };
  try {
    for (const row of first) {
      const [texts, other] = [[row.text, ...others.map((rows) => next(rows)?.text ?? "")], next(own)];
      const repeats = texts.every((text) => text === row.text);
      if (repeats) steady.update(row.text);
      found.hasResults ||= repeats && row.text.trim() !== "";
      if (repeats && other?.text === row.text) continue;
      const { differsAt, steady: words } = compareRow(texts, other?.text ?? "", tolerance);
      const isOnlyTime =
        differsAt && other && withoutTimings(row.text) === withoutTimings(other.text) && timed().has(formOf(row.text));
      if (!repeats) {
        const [at] = firstMismatch(row.text, texts.find((text) => text !== row.text) ?? "", [0, 0]);
        found.ignored ??= `a part of line ${row.line}, ${excerpt(row.text, at)}`;
        found.hasResults ||= words.some((word) => /\d/.test(word) || word === "\0");
        steady.update(words.join(" "));
      }
      if ((differsAt && !isOnlyTime) || !other) {
        const amongNoiseAt = `${row.offset} ${differsAt?.[0]}`;
        return { ...found, steady: "", difference: differenceAt(row, other, differsAt), amongNoiseAt };
      }
    }
    const extra = next(own);
    return { ...found, steady: steady.digest("hex"), difference: extra && differenceAt(undefined, extra) };
  } finally {
    for (const rows of [own, ...others]) rows.return(undefined);
  }
}

/** Where the baseline's rows move or come and go, each row that it always prints must come as often. */
function inAnyOrder(baseline: Rows[], candidate: Rows, isShuffled: boolean): Agreement {
  const tally = (rows: Rows, known?: Map<number, number>): Map<number, number> => {
    const counts = new Map<number, number>();
    for (const { text } of rows()) {
      const hash = hashOf(text);
      if (known ? known.has(hash) : counts.size < MOST_ROWS || counts.has(hash))
        counts.set(hash, (counts.get(hash) ?? 0) + 1);
    }
    return counts;
  };
  const [first, ...others] = baseline as [Rows, ...Rows[]];
  const counts = tally(first);
  for (const other of others.map((rows) => tally(rows, counts)))
    for (const [hash, times] of counts) if (other.get(hash) !== times) counts.delete(hash);
  const own = tally(candidate, counts);
  const found: Agreement = {
    ignored: isShuffled ? "the order of the lines" : "the lines that come and go, and the order of the others",
    hasResults: false,
    steady: String([...counts.keys()].reduce((sum, hash) => (sum + hash) % 2 ** 52, 0)),
  };
  for (const { text } of first()) {
    const [times, now = 0] = [counts, own].map((one) => one.get(hashOf(text)));
    if (times === undefined) continue;
    found.hasResults ||= text.trim() !== "";
    const how = now === 0 ? "never prints" : `prints ${now} of`;
    if (times === now) continue;
    const difference = `it ${how} the line ${excerpt(text, 0)}, of which the baseline prints ${times}`;
    return { ...found, difference, amongNoiseAt: text };
  }
  const hasOthers = isShuffled && shapeOf(candidate).bag !== shapeOf(first).bag;
  return { ...found, difference: hasOthers ? "it prints other lines than the baseline, in any order" : undefined };
}

const formOf = (row: string): string => withoutTimings(row).replace(/\d+/g, "0");

/** Of many short times some always repeat by luck. So a time that varies is ignored in every row of its form. */
function timedForms([first, ...others]: Rows[]): Set<string> {
  const forms = new Set<string>();
  for (const other of others) {
    const rows = other();
    for (const { text } of (first as Rows)()) {
      const twin: string = rows.next().value?.text ?? text;
      if (twin !== text && forms.size < MOST_FORMS && withoutTimings(twin) === withoutTimings(text))
        forms.add(formOf(text));
    }
    rows.return(undefined);
  }
  return forms;
}

export function compareOutputs(
  baseline: Printed[],
  candidate: Printed,
  { tolerance = 0, mask }: Leeway = {},
): Agreement {
  const summaries = baseline.map(summaryOf);
  const { digest, isBlank } = summaryOf(candidate);
  if (summaries.every((one) => one.digest === digest)) return { hasResults: !isBlank, steady: digest };
  const rowsIn = (printed: Printed): Rows =>
    function* () {
      for (const row of rowsOf(printed)) yield mask ? { ...row, text: mask(row.text) } : row;
    };
  const runs = baseline.filter((_, n) => summaries.findIndex((one) => one.digest === summaries[n]?.digest) === n);
  const [rows, own] = [runs.map(rowsIn), rowsIn(candidate)];
  const shapes = rows.length > 1 ? rows.map(shapeOf) : [];
  const varies = (key: "count" | "bag" | "order"): boolean => shapes.some((one) => one[key] !== shapes[0]?.[key]);
  const isShuffled = varies("order") && !varies("bag");
  const found = isShuffled || varies("count") ? inAnyOrder(rows, own, isShuffled) : inOrder(rows, own, tolerance);
  return { ...found, amongNoiseAt: varies("order") && found.difference ? (found.amongNoiseAt ?? "end") : undefined };
}
