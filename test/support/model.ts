import fc from "fast-check";
import { expect } from "vitest";
import { repository } from "./sandbox.ts";

const NAMES = ["a", "b", "c"];
const KINDS = ["commit", "stage", "untracked", "ignored", "score", "score"];

const step = fc.record({
  action: fc.constantFrom(
    "fork",
    "edit",
    "edit",
    "edit",
    "audit",
    "compare",
    "merge",
    "merge",
    "abandon",
    "restore",
    "rollback",
    "advance",
  ),
  pick: fc.nat(1000),
  kind: fc.constantFrom(...KINDS),
});

/** The model: each fork's status, and every file written into it with the content it must still have. */
function play(steps) {
  const repo = repository();
  const forks = new Map();
  const choose = (list, pick) => list[pick % list.length];
  const named = (wanted) =>
    [...forks].filter(([, { status }]) => (status === "active") === wanted).map(([name]) => name);
  const open = ({ name, path }) => forks.set(name, { status: "active", folder: repo.at(path), files: {} });
  const expectFiles = ({ folder, files }) =>
    expect(Object.fromEntries(Object.keys(files).map((file) => [file, folder.read(file)]))).toEqual(files);
  open(repo.json("fork", "first"));

  const actions = {
    fork(pick) {
      const name = choose(NAMES, pick);
      if (forks.has(name)) repo.fails(1, "fork", name);
      else open(repo.json("fork", name));
    },
    edit(pick, kind, n) {
      const fork = forks.get(choose(named(true), pick));
      const files =
        kind === "score"
          ? { score: `${pick % 101}\n` }
          : { [`file-${n}.${kind === "ignored" ? "db" : "txt"}`]: `content ${n}` };
      if (!fork) return;
      Object.assign(fork.files, files);
      fork.folder.write(files);
      if (kind === "stage") fork.folder.git("add", "--all");
      if (kind === "commit") fork.folder.commit();
    },
    advance: (_pick, _kind, n) => repo.commit({ [`main-${n}`]: "" }),
    audit: () => repo.json("audit", "--all"),
    compare: () => (named(true).length > 0 ? repo.json("compare", "--run-audits") : repo.fails(1, "compare")),
    merge(pick) {
      const name = choose(named(true), pick);
      if (!name) return;
      repo.json("audit", name);
      const before = repo.head;
      const result = JSON.parse(repo.bc("merge", name, "--commit", "--json").stdout);
      if (result.error)
        return expect([result.error.code, repo.head]).toEqual([
          expect.stringMatching(/^(conflict|nothing-to-merge)$/),
          before,
        ]);
      forks.get(name).status = "merged";
      for (const loser of result.losers) forks.get(loser.name).status = "abandoned";
    },
    abandon(pick) {
      const name = choose(named(true), pick);
      if (name) forks.get(name).status = repo.json("abandon", name) && "abandoned";
    },
    restore(pick) {
      const name = choose(named(false), pick);
      if (name) forks.get(name).status = repo.json("restore", name) && "active";
    },
    rollback(pick) {
      const audit = choose(
        repo.readJson(".boardclaude/timeline.json").nodes.filter(({ type }) => type === "audit"),
        pick,
      );
      const opened = audit && repo.json("rollback", audit.id);
      if (opened && !opened.already) open(opened);
    },
  };

  let seen = [];
  for (const [n, { action, pick, kind }] of steps.entries()) {
    actions[action](pick, kind, n);
    const { nodes } = repo.readJson(".boardclaude/timeline.json");
    const ids = nodes.map(({ id }) => id);
    expect(ids.slice(0, seen.length)).toEqual(seen);
    seen = ids;
    expect(nodes.filter(({ parent }, at) => parent !== null && !ids.slice(0, at).includes(parent))).toEqual([]);
    const { worktrees, branches } = repo.state;
    const listed = repo
      .git("worktree", "list", "--porcelain")
      .match(/(?<=^worktree ).*/gm)
      .slice(1);
    expect(worktrees.map((path) => repo.at(path).path).sort()).toEqual(listed.sort());
    expect(Object.values(branches).map(({ name, status }) => [name, status])).toEqual(
      [...forks].map(([name, { status }]) => [name, status]),
    );
    for (const name of named(true)) expectFiles(forks.get(name));
  }
  for (const name of named(false)) repo.json("restore", name);
  for (const fork of forks.values()) expectFiles(fork);
}

export function checkModel(seed, numRuns, length) {
  fc.assert(fc.property(fc.array(step, { minLength: length, maxLength: length }), play), {
    seed,
    numRuns,
    endOnFailure: true,
  });
}
