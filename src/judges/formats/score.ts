import { type Format, requireSuccess, Unreadable } from "../reading.ts";
import { lastNumber } from "./numbers.ts";

export const score: Format = (output) => {
  requireSuccess(output);
  const text = output.text.trimEnd();
  // In "87/100" the score is not the last number.
  const value = lastNumber(text.slice(text.lastIndexOf("\n") + 1).replace(/\s*(\/|out of)\s*100\b/i, ""));
  if (value === undefined) throw new Unreadable("printed no number on its last line");
  if (value < 0 || value > 100) throw new Unreadable(`printed ${value}, and a score is from 0 to 100`);
  return { values: [value] };
};
