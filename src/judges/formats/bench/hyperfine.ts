import { fieldOf, findJsonObjects, listOf } from "../../../base/decode.ts";
import { type Format, requireSuccess, Unreadable } from "../reading.ts";

export const hyperfine: Format = (output, { metric }) => {
  requireSuccess(output);
  const results = listOf(
    findJsonObjects(output.text)
      .map((object) => fieldOf(object, "results"))
      .findLast(Array.isArray),
  );
  if (results.length === 0)
    throw new Unreadable("gave no hyperfine JSON; pass it --export-json, and name that path in file");
  const chosen = results.length === 1 ? results[0] : results.find((result) => fieldOf(result, "command") === metric);
  if (!chosen) throw new Unreadable(`timed ${results.length} commands; name the one to score in metric`);
  if (listOf(fieldOf(chosen, "exit_codes")).some((code) => code !== 0))
    throw new Unreadable("timed a command that failed");
  const times = listOf(fieldOf(chosen, "times"));
  if (times.length === 0 || times.some((time) => typeof time !== "number")) throw new Unreadable("gave no times");
  return { values: times as number[], unit: "s" };
};
