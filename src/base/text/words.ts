export const count = (n: number, noun: string, plural = `${noun}s`): string => `${n} ${n === 1 ? noun : plural}`;

/** A list cut to `most` items, saying how many were left out. */
export function some(items: readonly string[], most = 5): string {
  const rest = items.length - most;
  return items.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

/** Halves round up as they do on paper: in binary, 86.05 is a little under. */
export const points = (score: number): string => (score + 1e-9).toFixed(1);

export function signed(change: number): string {
  const size = points(Math.abs(change));
  return `${change < 0 && size !== "0.0" ? "-" : "+"}${size}`;
}

/** The change between two scores as they are shown, so that the figures on a page add up. */
export const shownChange = (score: number, from: number): number => Number(points(score)) - Number(points(from));

export const changeOf = (score: number, from: number): string => signed(shownChange(score, from));

export const round = (value: number): number => Math.round(value * 100) / 100 + 0;

/** Three significant digits or the whole number, without separators that could be read two ways. */
export const figure = (value: number): string =>
  String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));

/** One word for a POSIX shell. */
export const quote = (word: string): string =>
  /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

export const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, " ").trim();

/** On one line, and cut to `most` characters. */
export function shortened(text: string, most: number): string {
  const characters = [...oneLine(text).slice(0, 2 * most + 1)];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : characters.join("");
}

/** A cost under a cent keeps its digits, so that it never looks free. */
export const dollars = (usd: number): string =>
  `$${usd > 0 && usd < 0.01 ? Number(usd.toPrecision(2)) : usd.toFixed(2)}`;

/** Like `4.2s`, `3m05s` or `1h20m`. */
export function timeText(seconds: number): string {
  if (seconds < 59.5) return `${Number(seconds.toFixed(seconds < 10 ? 1 : 0))}s`;
  const [whole, [large, small]] = seconds < 3599.5 ? [Math.round(seconds), "ms"] : [Math.round(seconds / 60), "hm"];
  return `${Math.floor(whole / 60)}${large}${String(whole % 60).padStart(2, "0")}${small}`;
}

/** A Markdown code block, with a fence longer than any run of backticks inside it. */
export function fenced(text: string, language: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

/** Flags as the words of a command line. One that is `true` stands alone, and one that is unset is left out. */
export const asArguments = (flags: Record<string, string | boolean | undefined>): string[] =>
  Object.entries(flags).flatMap(([name, value]) => (value === true ? `--${name}` : value ? [`--${name}`, value] : []));

/** The gate that `--same` adds would read as an adjective without quotes. */
export const theGate = (names: string[]): string =>
  `the gate ${some(names.map((name) => (name === "same" ? '"same"' : name)))}`;
