// The demo's last part: a second function, and a fork that speeds it up among edits that do nothing for speed.

const WORDS = `export function split(text) {
  return text.toLowerCase().split(" ");
}

export function tally(words) {
  return Object.fromEntries(words.map((word) => [word, words.filter((other) => other === word).length]));
}

export function longest(words) {
  return words.reduce((a, b) => (b.length > a.length ? b : a), "");
}

export const isWord = (text) => text !== "";
`;

const TESTS = `import assert from "node:assert/strict";
import { test } from "node:test";
import { split, tally } from "../words.js";

test("counts words", () => assert.deepEqual(tally(split("To be to")), { to: 2, be: 1 }));
`;

const BENCH = `import { tally } from "./words.js";

const words = Array.from({ length: 2000 }, (_, n) => \`word\${n % 300}\`);
const start = performance.now();
tally(words);
console.log(\`METRIC ms=\${performance.now() - start}\`);
`;

/** Added to the main branch. */
export const wordFiles = (tests: string): Record<string, string> => ({
  "words.js": WORDS,
  "test/words.test.js": TESTS,
  "test/unique.test.js": `import "./words.test.js";\n${tests}`,
  "bench.js": BENCH,
});

export const SPRAWLING = `export function split(text) {
  return text.toLowerCase().split(/ /);
}

export function tally(words) {
  return Object.fromEntries(words.reduce(addOne, new Map()));
}

export function longest(words) {
  return words.reduce((best, word) => (word.length > best.length ? word : best), "");
}

export const isWord = (text) => text !== "";

const addOne = (counts, word) => counts.set(word, (counts.get(word) ?? 0) + 1);
`;
