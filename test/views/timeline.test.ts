import stringWidth from "string-width";
import { expect, test } from "vitest";
import { repository } from "../support/sandbox.ts";
import { long, nested, Script } from "./histories.ts";

const rowsOf = (folder, ...flags) =>
  folder
    .bc("timeline", ...flags)
    .stdout.trimEnd()
    .split("\n");

test("draws forks of forks, merges, reasons and a rollback", () => {
  expect(`\n${nested().folder().bc("timeline").stdout}`).toBe(`
project  6 audits, 4 forks (1 active, 2 merged, 1 abandoned)
main  62.0 ▁█ 88.0

●         62.0  main  adopted  start                                     audit-0
├─╮       fork  bc/cache  Cache the parsed files
│ ●       74.0  bc/cache  adopted                                        audit-2
│ ├─╮     fork  bc/lru  from bc/cache  Bound the cache
│ ├─│─╮   fork  bc/disk  from bc/cache  Keep it on disk
│ │ ● │   88.0  bc/lru  adopted                                          audit-5
│ │ │ ●   41.0  bc/disk  adopted                                         audit-6
│ │ │ ✗         abandoned: Slower than no cache
│ ◆◂╯    merge  bc/lru into bc/cache  +14.0 composite
◆◂╯      merge  bc/cache into main  +26.0 composite
●         88.0  main  +26.0  adopted                                     audit-9
↺               rollback to audit-0  Stale reads
├─╮       fork  bc/again
│ ●       62.0  bc/again  adopted                                       audit-12
│ ○             bc/again  still active
`);
});

test("--limit keeps the lines that run into the part shown, and leaves JSON whole", () => {
  const folder = nested().folder();
  const rows = rowsOf(folder, "--limit", "6");
  expect(rows.slice(3, 5)).toEqual(["│ │ │  … 7 earlier nodes", "│ ◆◂╯  merge  bc/lru into bc/cache  +14.0 composite"]);
  const whole = folder.json("timeline", "--limit", "1", "--format", "svg");
  expect(Object.keys(whole)).toEqual(["nodes"]);
  expect(whole.nodes).toHaveLength(13);
  expect(JSON.parse(folder.bc("timeline", "--format", "json", "--limit", "1").stdout)).toEqual(whole);
});

test("wide characters keep the columns straight", () => {
  const script = new Script();
  script.fork("main", "bc/高速化", "キャッシュを使って読み込みを速くする。".repeat(6));
  script.audit("bc/高速化", 90, { label: "計測 🚀" });
  script.audit("main", 80);
  const rows = rowsOf(script.folder());
  expect(Math.max(...rows.map((row) => stringWidth(row)))).toBe(80);
  expect(rows.filter((row) => /audit-\d$/.test(row)).map((row) => stringWidth(row))).toEqual([80, 80]);
  expect(rows.join("").replace(/[│ ]/g, "")).toContain(script.nodes[0].hypothesis);
});

test("a long history reuses its lanes", () => {
  const rows = rowsOf(long(2000).folder());
  expect(rows.filter((row) => row.includes("●"))).toHaveLength(1000);
  expect(Math.max(...rows.map((row) => row.indexOf("╮")))).toBe(6);
});

test("forks beyond the room share a lane, and every one is still named", () => {
  const script = new Script();
  const names = Array.from({ length: 60 }, (_, n) => `bc/try-${n}`);
  for (const name of names) script.fork("main", name);
  for (const name of names) script.audit(name, 70);
  const rows = rowsOf(script.folder());
  expect(Math.max(...rows.map((row) => stringWidth(row)))).toBe(80);
  expect(rows.flatMap((row) => /●.* (bc\/\S+)/.exec(row)?.[1] ?? [])).toEqual(names);
  expect(rows.at(-1)).toBe("┊ stands for several forks");
});

test("draws BoardClaude's own dialect, and odd entries in it", () => {
  const events = [
    { id: "1", type: "audit", composite_score: 70, description: "First" },
    { type: "fork", from_branch: "main", new_branches: ["a", { name: "b" }], reason: "Two ways" },
    { type: "fix", description: "Mended", label: 5, forced: {} },
    { type: "abandon", branch: "b", reason: "Too slow" },
    { type: "merge", winning_branch: "a", into_branch: "main" },
    { type: "merge", merged_branch: "unknown" },
    { type: "fork" },
    { id: "2", type: "audit", composite: "high" },
    null,
  ];
  const folder = new Script().folder().write({ ".boardclaude/timeline.json": JSON.stringify({ events }) });
  const tree = folder.bc("timeline").stdout;
  for (const text of ["1 merged, 1 abandoned", "fix  Mended", "abandoned: Too slow", "a into main", "unknown"]) {
    expect(tree).toContain(text);
  }
  for (const format of ["tree", "mermaid", "svg"]) {
    const { code, stdout } = folder.bc("timeline", "--format", format);
    expect(code).toBe(0);
    expect(stdout).not.toMatch(/undefined|NaN|\[object/);
  }
});

test("an empty history says how to start, and a renamed fork stays on its track", () => {
  const repo = repository();
  expect(repo.bc("timeline").stdout).toContain("mise run bc:audit");
  const fork = repo.fork("old");
  repo.json("audit", "old");
  repo.git("branch", "--move", "bc/old", "bc/new");
  fork.commit({ score: "90\n" }).json("audit");
  expect(rowsOf(repo).filter((row) => row.includes("●"))).toEqual([
    expect.stringMatching(/^│ ● +75\.0 {2}bc\/new /),
    expect.stringMatching(/^│ ● +95\.0 {2}bc\/new {2}\+20\.0/),
  ]);
});
