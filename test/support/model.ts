import fc from "fast-check";
import { expect } from "vitest";
import { requestsOf, withForge } from "./forge.ts";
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
    "advance",
    "update",
    "update",
    "undo",
    "pr",
  ),
  pick: fc.nat(1000),
  kind: fc.constantFrom(...KINDS),
});

/** The model: each fork's status, and every file written into it with the content it must still have. */
function play(steps) {
  const repo = withForge(repository(), "gh");
  const forks = new Map();
  const choose = (list, pick) => list[pick % list.length];
  const named = (wanted) =>
    [...forks].filter(([, { status }]) => (status === "active") === wanted).map(([name]) => name);
  const open = ({ name, path }) => forks.set(name, { status: "active", folder: repo.at(path), files: {} });
  const expectFiles = ({ folder, files }) =>
    expect(Object.fromEntries(Object.keys(files).map((file) => [file, folder.read(file)]))).toEqual(files);
  const outcome = (...args) => JSON.parse(repo.bc(...args, "--json").stdout);
  const scores = new Set();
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
      const result = outcome("merge", name, "--commit");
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
    update(pick) {
      const name = choose(named(true), pick);
      if (!name) return;
      const { folder } = forks.get(name);
      const stateOf = () => folder.sh("git rev-parse HEAD; git status --porcelain");
      const before = stateOf();
      const { error } = outcome("update", name, ...(pick % 3 === 0 ? ["--rebase"] : []));
      if (error)
        return expect([error.code, stateOf()]).toEqual([
          expect.stringMatching(/^(conflict|rollback|merge-commits)$/),
          before,
        ]);
      expect(folder.git("rev-list", "HEAD..main")).toBe("");
      // A score that the target has had too is no longer the fork's own change, and follows the target.
      if (scores.has(forks.get(name).files.score)) delete forks.get(name).files.score;
    },
    undo() {
      const before = repo.head;
      const { error, restored } = outcome("undo");
      if (error)
        return expect([error.code, repo.head]).toEqual([expect.stringMatching(/^(conflict|nothing-to-undo)$/), before]);
      expect(repo.git("rev-list", `HEAD..${before}`)).toBe("");
      for (const { name } of restored) forks.get(name).status = "active";
    },
    pr(pick) {
      const name = choose(named(true), pick);
      if (!name) return;
      const { error, branch } = outcome("pr", name);
      if (error) return expect(error.code).toMatch(/^(dirty-fork|nothing-to-merge|needs-update)$/);
      expect(repo.git("ls-remote", "origin", branch)).toContain(forks.get(name).folder.head);
      expect(requestsOf(repo).filter((request) => request.branch === branch)).toHaveLength(1);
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
    scores.add(repo.read("score"));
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
