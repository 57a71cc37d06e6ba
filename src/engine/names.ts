import { BcError } from "../base/errors.ts";

const NAME_LIMIT = 100;
/** A name is part of several file names, which hold 255 bytes. */
const NAME_BYTES = 230;
const SLUG_WORDS = 5;

const words = (list: string): Set<string> => new Set(list.split(/\s+/));

const VERBS = words(
  `add allow build change clean create delete enable ensure fix handle implement improve introduce make move optimise
  optimize refactor remove rename replace rewrite speed support switch try update upgrade use write`,
);

const FILLERS = words(
  `a an and are as at be by for from in into is it its my of on or our please so some support that the this to up via
  when with`,
);

const isValid = (name: string): boolean =>
  /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.+-]*$/u.test(name) && !/\.\.|\.$|\.lock$/.test(name);

export function slugOf(phrase: string): string {
  const all =
    phrase
      .normalize("NFC")
      .toLowerCase()
      .replace(/['’]/g, "")
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const telling = (VERBS.has(all[0] ?? "") ? all.slice(1) : all).filter((word) => !FILLERS.has(word));
  return (telling.length > 0 ? telling : all).slice(0, SLUG_WORDS).join("-");
}

/** One valid word is kept as typed, and a phrase becomes a slug. */
export function nameFrom(typed: string): string {
  const text = typed.trim();
  const name = /\s/.test(text) ? slugOf(text) : text;
  if ([...name].length > NAME_LIMIT || Buffer.byteLength(name) > NAME_BYTES) {
    const message = `That name is too long: the limit is ${NAME_LIMIT} characters and ${NAME_BYTES} bytes. Nothing was created.`;
    throw new BcError("bad-name", message, "Choose a shorter one, and put the detail in --hypothesis.");
  }
  if (isValid(name)) return name;
  const hint = `Use letters, digits, "-" and "_":  mise run bc:fork ${slugOf(text) || "<name>"}`;
  throw new BcError("bad-name", `"${typed}" is not a valid name for a fork. Nothing was created.`, hint);
}

/** The date and slug in a branch name like `feat/2026-01-31-dark-mode`. */
export function partsOfBranch(branch: string): { date: string | undefined; name: string } {
  const last = branch.split("/").at(-1) ?? "";
  const [, date, rest = last] = /^(\d{4}-\d\d-\d\d)-(.+)$/.exec(last) ?? [];
  return { date, name: nameFrom(isValid(rest) ? rest : slugOf(rest)) };
}

const initials = (text: string): string =>
  (text.match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).map((word) => [...word][0]).join("");

/** For a terminal tab: `alpha-forge` and `sharpe-statistical-validation` give `AF-ssv`. */
export const tabLabel = (repository: string, name: string): string =>
  `${initials(repository).toUpperCase()}-${initials(name).toLowerCase()}`;
