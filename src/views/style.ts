type Paint = (text: string) => string;

const CODES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  blue: [34, 39],
  cyan: [36, 39],
} as const;

export type Style = Record<keyof typeof CODES, Paint> & {
  /** Columns; undefined when the output is not a terminal. */
  width: number | undefined;
};

export function styleFor(colour: boolean, width: number | undefined): Style {
  const paints = Object.entries(CODES).map(([name, [on, off]]) => [
    name,
    (text: string) => (colour && text ? `\u001b[${on}m${text}\u001b[${off}m` : text),
  ]);
  return { ...Object.fromEntries(paints), width };
}

/** Shows control characters in place of obeying them. Line breaks stay. */
export function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, (char) => {
    const code = char.charCodeAt(0);
    if (char === "\t") return " ";
    return code < 32 ? String.fromCharCode(0x2400 + code) : "\ufffd";
  });
}

/** Like `harmless`, for code and output: tabs and line ends stay, so that a patch still applies. */
export const harmlessCode = (text: string): string => text.replace(/(?:[^\t\r\n\f]|\r(?!\n))+/g, harmless);

/** A user's or judge's text, safe on one line of a terminal. */
export const inline = (text: string): string => harmless(text.replace(/\s*[\r\n]+\s*/g, " "));

const VERDICT_COLOURS = { STRONG_PASS: "blue", PASS: "green", MARGINAL: "yellow", FAIL: "red" } as const;

export const paintFor = (style: Style, verdict: keyof typeof VERDICT_COLOURS): Paint => style[VERDICT_COLOURS[verdict]];
