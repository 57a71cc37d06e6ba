const utf16 = (text) => Buffer.from(text, "utf16le");

/** The ways a file or a judge's output may be saved, each of which must read like the clean text. */
export const FORMS = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "UTF-16 LE": (text) => utf16(`\uFEFF${text}`),
  "UTF-16 BE": (text) => utf16(`\uFEFF${text}`).swap16(),
  "UTF-16 with no mark": utf16,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "colour codes": (text) => text.replace(/^.+$/gm, "\u001b[32m$&\u001b[0m"),
  "trailing blank lines": (text) => `${text}\n\n  \n`,
  "a banner": (text) => `> tool@1.2.3 report\n[info] Using {default} settings\n\n${text}`,
};

export const upperCaseKeys = (json) => json.replace(/"(\w+)":/g, (key) => key.toUpperCase());
