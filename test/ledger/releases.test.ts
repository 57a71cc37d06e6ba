import { describe, expect, test } from "vitest";
import { HUB, sandbox } from "../support/sandbox.ts";

// Each archive is a repository exactly as a release left it; releases/README.md says what is in it.
function unpack(name) {
  const top = sandbox().at(".");
  top.ok("tar", "-xzf", `${HUB}/test/ledger/releases/${name}.tar.gz`);
  return top.at("repo");
}

describe("a repository stored with journal format 1", () => {
  test("opens with every node and audit as it was", () => {
    const repo = unpack("format-1");
    const stored = repo.readJson(".boardclaude/timeline.json").nodes;
    const files = () => repo.list(".boardclaude/audits").map((name) => repo.read(`.boardclaude/audits/${name}`));
    const [audits, journal] = [files(), repo.read(".git/bc/journal.jsonl")];
    repo.write({ ".boardclaude/audits": null, ".boardclaude/timeline.json": null });

    expect(stored.map(({ type }) => type).join(" ")).toBe("fork fork audit audit audit merge fork fork");
    expect(repo.nodes).toMatchObject(stored);
    expect(files()).toEqual(audits);
    expect(repo.read(".git/bc/journal.jsonl").startsWith(journal)).toBe(true);
    expect(repo.json("status", "--all").forks.map(({ name, status, score }) => [name, status, score])).toEqual([
      ["good", "merged", 85.24],
      ["poor", "abandoned", 76.67],
      ["again-1", "active", null],
      ["again-2", "active", null],
    ]);
    expect(repo.json("doctor").ok).toBe(true);
  });

  test("its audits can be compared, and its comparison written up and drawn", () => {
    const repo = unpack("format-1");
    expect(repo.read(repo.json("adr").path)).toContain("bc/good");
    expect(repo.read(repo.json("dashboard").path)).toContain("bc/poor");
    const [good, poor] = ["bc/good", "bc/poor"].map(
      (name) => repo.nodes.find(({ type, branch }) => type === "audit" && branch === name).id,
    );
    expect(repo.json("compare", poor, good)).toMatchObject({ winner: good, recommendation: "merge" });
  });

  test("its archive comes back with staged, edited, untracked and ignored work", () => {
    const repo = unpack("format-1");
    const fork = repo.at(repo.json("restore", "poor").path);
    expect([
      fork.git("show", ":app.txt"),
      ...["app.txt", "draft.txt", ".env", "score"].map((f) => fork.read(f)),
    ]).toEqual(["staged", "edited\n", "draft\n", "SECRET=1\n", "55\n"]);
  });

  test("its unfinished race resumes, running only the attempt that had not ended", () => {
    const repo = unpack("format-1");
    const first = repo.git("rev-parse", "bc/again-1");
    const second = 'echo half >notes.txt; [ -n "$BC_RESUMED" ] || sleep 60; echo 75 >score';
    const { merge } = repo.json("race", "again", "--ship", "--run", "echo 90 >score", "--run", second);
    expect([merge.merged_branch, repo.read("score"), repo.git("rev-parse", "bc/again-1")]).toEqual([
      "bc/again-1",
      "90\n",
      first,
    ]);
    expect(repo.git("show", "bc/again-2:score")).toBe("75");
  });
});
