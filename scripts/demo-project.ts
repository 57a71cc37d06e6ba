import { join } from "node:path";

const unique = (body: string): string => `export function unique(items) {\n${body}\n}\n`;

export const APPROACHES = [
  {
    name: "set",
    hypothesis: "A Set looks up in constant time",
    source: unique("  return [...new Set(items)];"),
  },
  {
    name: "reduce",
    hypothesis: "A fold is easier to read",
    source: unique("  return items.reduce((kept, item) => (kept.includes(item) ? [...kept] : [...kept, item]), []);"),
  },
  {
    name: "sort",
    hypothesis: "Sorting puts duplicates side by side",
    source: unique(
      "  const sorted = [...items].sort((a, b) => a - b);\n  return sorted.filter((item, n) => item !== sorted[n - 1]);",
    ),
  },
];

const TESTS = `import assert from "node:assert/strict";
import { test } from "node:test";
import { unique } from "../unique.js";

test("removes duplicates", () => assert.deepEqual(unique([1, 1, 2, 2]), [1, 2]));
test("takes an empty list", () => assert.deepEqual(unique([]), []));
test("keeps the first-seen order", () => assert.deepEqual(unique([3, 1, 3, 2]), [3, 1, 2]));
test("leaves its input alone", () => assert.doesNotThrow(() => unique(Object.freeze([2, 1, 2]))));
`;

const BENCH = `import { unique } from "./unique.js";

const items = Array.from({ length: 8000 }, (_, n) => (n * 7919) % 4001);
const start = performance.now();
for (let run = 0; run < 3; run++) unique(items);
console.log(\`METRIC ms=\${(performance.now() - start) / 3}\`);
`;

const PANEL = `name: default
agents:
  - name: tests
    run: node --test --test-reporter=tap test/unique.test.js
    format: tap
    required: true
    weight: 3
  - name: speed
    run: node bench.js
    format: metric
    metric: ms
    unit: ms
    goal: lower
    weight: 2
pinned: ["test/**", "bench.js"]
`;

export const projectFiles = (hub: string): Record<string, string> => ({
  "package.json": '{ "name": "unique", "type": "module", "private": true }\n',
  "mise.toml": `[task_config]\nincludes = [${JSON.stringify(join(hub, ".mise/tasks"))}]\n`,
  "unique.js": unique("  return items.filter((item, n) => items.indexOf(item) === n);"),
  "test/unique.test.js": TESTS,
  "bench.js": BENCH,
  "panels/default.yaml": PANEL,
});
