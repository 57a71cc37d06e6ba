import { spawnSync } from "node:child_process";
import stringWidth from "string-width";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { inBoxes, inGraphEasy } from "../../src/views/adr/diagram.ts";
import { lacks, repository } from "../support/sandbox.ts";
import { compared } from "./histories.ts";

const sectionOf = (record, title) => record.split(/^## /m).find((section) => section.startsWith(title));

function graphEasy(input) {
  const { status, stdout, stderr } = spawnSync("graph-easy", ["--from=txt", "--as=boxart"], {
    input,
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([0, ""]);
  return stdout;
}

test("with no comparison it says how to make one", () => {
  expect(repository().fails(1, "adr").hint).toContain("bc:compare");
});

// These follow one repository from its comparison to its merge.
describe("a decision record", () => {
  let run = null;
  let repo = null;
  let name = "";
  beforeAll(() => {
    run = compared();
    repo = run.repo;
    name = `docs/adr/${run.comparison.timestamp.slice(0, 10)}-fast-vs-slow`;
  });
  afterAll(() => run.remove());

  test("has the options, scores, decision, risks and diagram", () => {
    expect(repo.at("panels").json("adr")).toMatchObject({ path: `${repo.path}/${name}.md`, written: true });
    const record = repo.read(`${name}.md`);
    expect(record).toMatch(/^# Choose between fast and slow\n\n- \*\*Status:\*\* Proposed/);
    expect(sectionOf(record, "Options")).toContain("| bc/fast | Do half the work | better | 92.9 | Winner |");
    expect(record).toContain("- **Gain:** bc/fast, speed 2.0× faster than main");
    expect(sectionOf(record, "Findings")).toMatch(/speed +● +│ +2\.0× faster.*speed +│ +● +2\.0× slower/s);
    expect(sectionOf(record, "Scores")).toMatch(/\| speed \| 20 ms.*\*\*10 ms\*\* \(2\.0× faster.*40 ms/);
    expect(sectionOf(record, "Decision")).toMatch(/Nothing has been merged.*\*\*bc\/fast\*\* won/s);
    expect(sectionOf(record, "Risks")).toContain("none in bc/fast");
    expect(sectionOf(record, "Diagram")).toMatch(/║ bc\/fast +║.*<details>.*\[ start \] ->.*<\/details>\n$/s);
    expect(repo.json("adr", run.comparison.comparison_id)).toMatchObject({ written: false });
    expect(repo.fails(1, "adr", "compare-1").hint).toContain(run.comparison.comparison_id);
  });

  test("keeps a file that someone has edited", () => {
    repo.write({ [`${name}.md`]: "Edited" });
    const { stdout, stderr } = repo.bc("adr");
    expect(stdout).toBe(`${repo.path}/${name}-2.md\n`);
    expect(stderr).toContain("was kept");
    expect(repo.fails(1, "adr", "--out", `${name}.md`).code).toBe("would-overwrite");
    expect(repo.read(`${name}.md`)).toBe("Edited");
    repo.json("adr", "--force");
    expect(repo.read(`${name}.md`)).toBe(repo.read(`${name}-2.md`));
  });

  test("goes into the checkout that it was called from", () => {
    const fork = repo.at(".boardclaude/worktrees/fast");
    expect(fork.json("adr").path).toBe(`${fork.path}/${name}.md`);
  });

  test("says what was merged when that is not the winner", () => {
    repo.json("merge", "slow");
    const record = repo.read(repo.json("adr", "--out", "merged.md").path);
    expect(record).toMatch(/^# Use slow over fast\n\n- \*\*Status:\*\* Accepted/);
    expect(sectionOf(record, "Decision")).toMatch(
      /\*\*bc\/slow\*\* was merged into main.*not the comparison's winner/s,
    );
    expect(sectionOf(record, "Decision")).toContain(repo.head.slice(0, 10));
    expect(sectionOf(record, "Diagram")).toMatch(/║ bc\/slow +║ ───> │ main │/);
  });

  test.skipIf(lacks("graph-easy"))("has a source that graph-easy draws", () => {
    const [, source] = /<details>.*```text\n(.*)```/s.exec(repo.read("merged.md"));
    expect(graphEasy(source)).toMatch(/bc\/fast.*bc\/slow|bc\/slow.*bc\/fast/s);
  });
});

describe("a diagram with odd names", () => {
  const names = ['a"b;c}d]', "#1 a|b {x}", "50%25 <b>`", "高速化"];
  const options = names.map((name) => ({ lines: [name, "50.0"], isChosen: false }));

  test("keeps its boxes straight", () => {
    const rows = inBoxes({ start: ["main"], options }).split("\n");
    expect(new Set(rows.map((row) => stringWidth(row))).size).toBe(1);
  });

  test.skipIf(lacks("graph-easy"))("is the same text to graph-easy", () => {
    const drawn = graphEasy(inGraphEasy({ start: ["main"], options }));
    for (const name of names) expect(drawn).toContain(name);
  });
});
