// Which benchmarks a change is likeliest to show in.
import { posix } from "node:path";
import type { Listed } from "./lister.ts";

/** What each sign of nearness is worth, against a rare word that the name shares with a changed line. */
const WORTH = { edited: 10, calls: 4, sameFolder: 3, heading: 3 };

/** A few benchmarks stand out, if they have this much without their folder, and half as much as the first. */
const NEAR = { least: 2, most: 4 };

const wordsIn = (text: string): Set<string> =>
  new Set(
    text.match(/\p{Lu}\p{Ll}{2,}|\p{Ll}{3,}|\p{Lu}{3,}(?!\p{Ll})/gu)?.map((word) => word.toLowerCase().slice(0, 5)),
  );

const callsIn = (text: string): Set<string> => new Set(text.match(/\w+(?=[(<[])/g));

/** For each benchmark, the sum of its words' worth. A word counts for less the more of them have it. */
function scoresOf(all: Set<string>[], worth: (word: string) => number): number[] {
  const uses = new Map<string, number>();
  for (const word of all.flatMap((own) => [...own])) uses.set(word, 1 + (uses.get(word) ?? 0));
  return all.map((own) =>
    [...own].reduce((sum, word) => sum + worth(word) * (1 - (uses.get(word) ?? 0) / all.length), 0),
  );
}

/** Their names, nearest first, and how many of those stand out. */
export function nearestFirst(listed: Listed[], patch: string): { names: string[]; near: number } {
  const lines = (pattern: RegExp): string[] => patch.match(pattern) ?? [];
  const files = lines(/(?<=^\+\+\+ b\/).*/gm);
  const folders = new Set(files.map(posix.dirname));
  const edits = lines(/^[-+].*/gm).join("\n");
  // A file's name and a hunk's heading say what the change is about.
  const functions = lines(/^@@.*/gm).join(" ");
  const [headings, changed, defined] = [wordsIn(`${files.join(" ")} ${functions}`), wordsIn(edits), callsIn(functions)];
  const byName = scoresOf(
    listed.map(({ name, file = "" }) => wordsIn(`${name} ${posix.basename(file)}`)),
    (word) => (headings.has(word) ? WORTH.heading : Number(changed.has(word))),
  );
  const byBody = scoresOf(
    listed.map(({ body = "" }) => callsIn(body)),
    (name) => (defined.has(name) ? WORTH.calls : 0),
  );
  const scored = listed.map(({ name, file }, n) => {
    const isEdited = file && files.includes(file) && edits.includes(name);
    const own = (isEdited ? WORTH.edited : 0) + (byName[n] ?? 0) + (byBody[n] ?? 0);
    return { name, own, score: own + (file && folders.has(posix.dirname(file)) ? WORTH.sameFolder : 0) };
  });
  scored.sort((a, b) => b.score - a.score);
  const least = Math.max(NEAR.least, (scored[0]?.own ?? 0) / 2);
  const namesOf = (some: typeof scored): string[] => [...new Set(some.map(({ name }) => name))];
  const far = Math.max(
    0,
    scored.findIndex(({ own }) => own < least),
  );
  return { names: namesOf(scored), near: Math.min(NEAR.most, namesOf(scored.slice(0, far)).length) };
}
