import { fieldOf, findJsonObjects } from "../../base/decode.ts";
import { some } from "../../base/words.ts";
import { asNumber, firstNumber, lastNumber } from "./numbers.ts";
import { type Format, requireSuccess, Unreadable } from "./reading.ts";

/** Once output names its values, a missing name is a fault: any other number would be the wrong one. */
function find(text: string, name: string | undefined): number | undefined {
  const lines = [...text.matchAll(/\bMETRIC[ \t]+([^=\s]+)[ \t]*=(.*)$/gim)];
  const objects = lines.length > 0 && !name ? [] : findJsonObjects(text);
  const line = lines.findLast(([, key]) => !name || key?.toLowerCase() === name.toLowerCase());
  if (line) return firstNumber(line[2] ?? "");
  if (!name) return lastNumber(text);
  if (lines.length + objects.length === 0) {
    const labelled = [...text.slice(-65_536).matchAll(/([\w.-]{1,100})[ \t]?[=:][ \t]*(?=(.{1,100}))/g)];
    const rest = labelled.findLast(([, key]) => key?.toLowerCase() === name.toLowerCase())?.[2];
    return rest === undefined ? lastNumber(text) : firstNumber(rest);
  }
  const step = (value: unknown, key: string): unknown =>
    Array.isArray(value) ? value[Number(key)] : fieldOf(value, key);
  const values = objects.map((object) => fieldOf(object, name) ?? name.split(".").reduce(step, object));
  const value = values.findLast((found) => found !== undefined);
  if (value !== undefined) return asNumber(value);
  const names = [...lines.map(([, key]) => key ?? ""), ...objects.flatMap((object) => Object.keys(object))];
  throw new Unreadable(`printed no metric "${name}", only ${some([...new Set(names)]) || "{}"}`);
}

export const metric: Format = (output, judge) => {
  requireSuccess(output);
  const value = find(output.text, judge.metric);
  if (value === undefined) throw new Unreadable("printed no number");
  return { values: [value], unit: judge.metric };
};
