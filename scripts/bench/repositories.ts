import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { HUB, run, shell, task, WORK } from "./measure.ts";

const forkFolder = (repository: string, name: string): string => join(repository, ".boardclaude/worktrees", name);

export const panelOf = (command: string, format = "exit"): Record<string, string> => ({
  "panels/default.yaml": `agents:\n  - { name: tests, run: ${JSON.stringify(command)}, format: ${format}, required: true }\n  - { name: quality, run: cat score, format: score }\n`,
  score: "50\n",
});

export function makeRepository(name: string, files: Record<string, string>, packed = true): string {
  const folder = mkdtempSync(join(WORK, `${name}-`));
  const config = { "mise.toml": `[task_config]\nincludes = [${JSON.stringify(join(HUB, ".mise/tasks"))}]\n` };
  for (const [path, content] of Object.entries({ ...config, ...files })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  run(folder, shell(`git init -qb main; git add -A; git commit -qm Start${packed ? "; git gc -q" : ""}`));
  return folder;
}

/** Each gets one commit of its own. */
export function addForks(repository: string, count: number): string[] {
  return Array.from({ length: count }, (_, n) => {
    run(repository, task("fork", `f${n}`, "--no-setup"));
    const folder = forkFolder(repository, `f${n}`);
    run(folder, shell(`echo ${60 + n} > score; git commit -qam Try`));
    return folder;
  });
}

/** 10,000 files of about 1 kB, in 100 folders. */
export function largeProject(): Record<string, string> {
  const source = (n: number): string =>
    Array.from({ length: 25 }, (_, line) => `export const value${line} = ${n * 7919 + line} * ${line};\n`).join("");
  return Object.fromEntries(Array.from({ length: 10_000 }, (_, n) => [`src/part-${n % 100}/file-${n}.js`, source(n)]));
}

/**
 * A repository with one open fork and a history of `size` events. One real round of three forks, four audits,
 * a comparison and a merge is repeated under new ids and names, documents and all.
 */
export function withHistory(size: number): string {
  const repository = makeRepository(`history-${size}`, panelOf("true"));
  addForks(repository, 3);
  run(repository, task("ship", "--tie-break"));
  const store = join(repository, ".git/bc");
  const round = readFileSync(join(store, "journal.jsonl"), "utf8").trim().split("\n");
  const documents = round
    .map((line) => JSON.parse(line))
    .filter(({ type }) => type === "audit" || type === "comparison");
  const texts = documents.map(
    ({ id }) => [`${id}.json`, readFileSync(join(store, "documents", `${id}.json`), "utf8")] as const,
  );
  const lines: string[] = [];
  for (let copy = 0; lines.length + round.length + 2 < size; copy++) {
    const renamed = (text: string): string => text.replace(/(-\d{8}-\d{6}-[0-9a-f]{6}|\bf\d)\b/g, `$1-${copy}`);
    for (const line of round) lines.push(renamed(line).replace(/"seq":\d+/, `"seq":${lines.length}`));
    for (const [name, text] of texts) writeFileSync(join(store, "documents", renamed(name)), renamed(text));
  }
  writeFileSync(join(store, "journal.jsonl"), `${[...lines, ...round].join("\n")}\n`);
  run(repository, task("fork", "open"));
  run(repository, task("audit", "open"));
  return repository;
}
