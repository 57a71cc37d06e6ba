import { stripVTControlCharacters } from "node:util";

/** Setting up the tables of wide characters takes longer than most tasks' work, and most text has none. */
export function widthOf(painted: string): number {
  const text = stripVTControlCharacters(painted);
  if (/^[ -~±×·─-╿★≈✗✓…]*$/.test(text)) return text.length;
  return (require("string-width") as typeof import("string-width")).default(text);
}

export const pad = (text: string, width: number): string => text + " ".repeat(Math.max(0, width - widthOf(text)));

const graphemes = (text: string): string[] => Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);

/** Breaks unpainted text into lines, at spaces where it can. */
export function wrap(text: string, width: number | undefined): string[] {
  if (width === undefined || widthOf(text) <= width) return [text];
  const lines = [""];
  for (const word of text.split(/(?= )/)) {
    for (const piece of widthOf(word) > width ? graphemes(word) : [word]) {
      const line = lines.at(-1) ?? "";
      if (line && widthOf(line + piece) > width) lines.push(piece.trimStart());
      else lines[lines.length - 1] = line + piece;
    }
  }
  return lines;
}

/** Wraps text after a label, with later lines indented to match. */
export function hanging(label: string, text: string, width: number | undefined): string {
  const indent = widthOf(label);
  return label + wrap(text, width && Math.max(20, width - indent)).join(`\n${" ".repeat(indent)}`);
}

export const columnWidths = (rows: string[][]): number[] =>
  (rows[0] ?? []).map((_, column) => rows.reduce((widest, row) => Math.max(widest, widthOf(row[column] ?? "")), 0));

export function align(rows: string[][], widths = columnWidths(rows)): string[] {
  return rows.map((row) =>
    row
      .map((cell, column) => pad(cell, widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
