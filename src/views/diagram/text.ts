// The reader's font is unknown, so widths are estimates that err on the wide side.

function advanceOf(char: string): number {
  if (char >= "\u2e80") return 12.5;
  if (/[ijlt.,:;'|!/ ()-]/.test(char)) return 4.2;
  return /[A-Zmw@%]/.test(char) ? 9 : 6.9;
}

/** In pixels, at the diagram's font size. */
export const measure = (text: string): number => Math.ceil([...text].reduce((sum, char) => sum + advanceOf(char), 0));

function fitting(text: string, room: number): string {
  let kept = "";
  let used = 0;
  for (const char of text) {
    used += advanceOf(char);
    if (used > room) break;
    kept += char;
  }
  return kept;
}

export const clip = (text: string, room: number): string =>
  fitting(text, room) === text ? text : `${fitting(text, room - 8).trimEnd()}…`;

/** At most two lines, broken at a space where there is one. */
export function twoLines(text: string, room: number): string[] {
  const head = fitting(text, room);
  if (head === text) return [text];
  const cut = head.lastIndexOf(" ") > head.length / 2 ? head.lastIndexOf(" ") : head.length;
  return [text.slice(0, cut), clip(text.slice(cut).trimStart(), room)];
}
