import { Unreadable } from "./reading.ts";

/** A number as programs and people write it, or a word that stands where one should be. */
const NUMBER =
  /(?<![\p{L}\p{N}_.])[-+−]?(?:(?:\d+(?:[.,_'\u00a0\u202f]\d+)*|\.\d+)(?:e[-+]?\d+)?|(?:nan|inf(?:inity)?)\b)/giu;

function parseNumber(written: string): number {
  let text = written.replace("−", "-").replace(/[_'\u00a0\u202f]/g, "");
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    const [whole, decimal] = [text.replace(",", ""), text.replace(",", ".")];
    throw new Unreadable(
      `printed "${written}", which could be read two ways: ${whole} or ${decimal}. Print it without the comma`,
    );
  }
  if (/^[-+]?\d{1,3}(,\d{3}){2,}$|^[-+]?\d{1,3}(,\d{3})+\.\d+$/.test(text)) text = text.replaceAll(",", "");
  else if (/^[-+]?\d{1,3}(\.\d{3})+,\d+$|^[-+]?\d+,\d+$/.test(text)) text = text.replaceAll(".", "").replace(",", ".");
  const value = Number(text);
  if (!Number.isFinite(value)) throw new Unreadable(`printed "${written}", which is not a usable number`);
  return value;
}

/** `1 234` is one number to some people and two to others. */
function refuseSpaced(written: string | undefined): void {
  if (written) throw new Unreadable(`printed "${written}", which could be read two ways. Print it without the space`);
}

export function firstNumber(text: string): number | undefined {
  refuseSpaced(/^\D*(\d{1,3}( \d{3})+)\b/.exec(text.slice(0, 1000))?.[1]);
  const [found] = text.match(NUMBER) ?? [];
  return found === undefined ? undefined : parseNumber(found);
}

export function lastNumber(text: string): number | undefined {
  const found = text.slice(-65_536).match(NUMBER)?.at(-1);
  return found === undefined ? undefined : parseNumber(found);
}

/** A JSON value as a number. */
export const asNumber = (value: unknown): number | undefined =>
  typeof value === "number" || typeof value === "string" ? firstNumber(String(value)) : undefined;
