import type { Text } from "../input/text.ts";

export interface Point {
  kind: "point";
  ok: boolean;
  id?: number;
  name: string;
  /** Written `ok 1 - name`, which Tape never does. */
  isDashed: boolean;
  /** Marked SKIP or TODO. */
  excused: boolean;
  /** Its subtests follow it, in braces. Otherwise they came before it. */
  opens: boolean;
}

/** `suite` marks the point before it as no test of its own, and `comment` is any other line that starts with `#`. */
export type TapLine = { depth: number } & (
  | Point
  | { kind: "plan"; first: number; last: number }
  | { kind: "bail" | "comment" | "subtest"; text: string }
  | { kind: "version" | "open" | "close" | "suite" | "strict" | "lenient" | "other" }
);

/** Not `ok`, two spaces and a tab, which is `go test` ending a package. */
const POINT = /^(not )?ok(?! {2}\t)(?:[ \t]+(\d+)(?=[\s#{]|$)|(?=\s|$))(.*)$/i;
const PLAN = /^(\d+)\.\.(\d+)\s*(#.*)?$/;
/** The first `#` that is neither escaped nor inside a word. */
const FIRST_HASH = /(?<=^|\s|(?<!\\)(?:\\\\)+)#\s*(.*)$/;
/** Bats does not escape a `#` in a name. */
const ANY_SKIP = /(?:\s#\s*|(?<!\\)#\s+)skip/i;
const TIMING = /\s*(#\s*(time=|in )[\d.]+ ?m?s\w*|\([\d.]+ ?ms\))$/i;
const WORDS: Record<string, "open" | "close" | "strict" | "lenient"> = {
  "{": "open",
  "}": "close",
  "pragma +strict": "strict",
  "pragma -strict": "lenient",
};

function pointOf([, not, id, rest = ""]: RegExpExecArray): Point {
  const text = rest.replace(/\s*\{( # time=\S+)?$/, "");
  const opens = text !== rest;
  const hash = text.includes("#") ? FIRST_HASH.exec(text) : null;
  const directive = /^(skip|todo\b)/i.test(hash?.[1] ?? "") ? hash : hash && !not ? ANY_SKIP.exec(text) : null;
  const name = text
    .slice(0, directive?.index)
    .replace(/^\s*(-(\s+|$))?/, "")
    .trimEnd()
    .replace(TIMING, "")
    .replace(/\\([\\#])/g, "$1");
  const isDashed = text.startsWith(" -");
  return {
    kind: "point",
    ok: !not,
    id: id ? Number(id) : undefined,
    name,
    isDashed,
    excused: directive !== null,
    opens,
  };
}

function parse(line: string, depth: number, isLowerCase: boolean): TapLine {
  const point = POINT.exec(line);
  // Among lower-case results, a bare "OK" is some program's log.
  if (point && (point[2] || !isLowerCase || /^(not )?ok/.test(line))) return { depth, ...pointOf(point) };
  const plan = PLAN.exec(line);
  if (plan && Number(plan[2]) >= Number(plan[1]) - 1)
    return { depth, kind: "plan", first: Number(plan[1]), last: Number(plan[2]) };
  if (/^# Subtest(:|$)/i.test(line)) return { depth, kind: "subtest", text: line.slice(10).trim() };
  if (line.startsWith("#")) return { depth, kind: "comment", text: line.slice(1).trim() };
  if (/^bail out!/i.test(line)) return { depth, kind: "bail", text: line.slice(9).trim() };
  if (/^tap version \d+$/i.test(line)) return { depth, kind: "version" };
  return { depth, kind: (Object.hasOwn(WORDS, line) && WORDS[line]) || "other" };
}

function hasLowerCasePoint(text: Text): boolean {
  for (const line of text.lines()) if (/^(not )?ok(\s|$)/.test(line)) return true;
  return false;
}

/** The lines of TAP 12 to 14, each with how deep in subtests it is. A YAML block may quote TAP, and is left out. */
export function* tapLines(text: Text): Generator<TapLine> {
  const isLowerCase = hasLowerCasePoint(text);
  let block: { indent: number; depth: number } | undefined;
  let pointDepth: number | undefined;
  for (const whole of text.lines()) {
    const line = whole.trim();
    if (!line) continue;
    const indent = whole.length - whole.trimStart().length;
    if (block && indent >= block.indent) {
      if (indent === block.indent && line === "type: 'suite'") yield { depth: block.depth, kind: "suite" };
      if (indent === block.indent && line === "...") block = undefined;
      continue;
    }
    block =
      line === "---" && pointDepth !== undefined && indent > 4 * pointDepth ? { indent, depth: pointDepth } : undefined;
    if (block) continue;
    const parsed = parse(line, Math.floor(indent / 4), isLowerCase);
    const isAligned = indent % 4 === 0 || parsed.kind === "comment";
    if (isAligned && parsed.kind === "point") pointDepth = parsed.depth;
    else if (isAligned && parsed.kind !== "comment" && parsed.kind !== "other") pointDepth = undefined;
    yield isAligned ? parsed : { depth: parsed.depth, kind: "other" };
  }
}
