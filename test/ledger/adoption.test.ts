import { truncateSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { FORMS, upperCaseKeys } from "../support/forms.ts";
import { panel, repository, SCORED, sandbox } from "../support/sandbox.ts";

const json = (value) => JSON.stringify(value, null, 2);
const auditFile = (audit_id, scores, score) =>
  json({
    audit_id,
    panel: "judges",
    agents: Object.entries(scores).map(([agent, composite]) => ({ agent, composite })),
    composite: { score },
  });
const entry = (id, timestamp, composite, iteration) => ({
  id,
  type: "audit",
  timestamp,
  branch: "main",
  composite,
  iteration,
  agents: 2,
  verdict: "PASS",
  description: `Audit ${iteration}`,
});

// The shapes that BoardClaude's own repository has.
const EVENTS = [
  entry("audit-20260210-193000", "2026-02-10T19:30:00.000Z", 60, 0),
  {
    id: "fix-20260213-002000",
    type: "fix",
    timestamp: "2026-02-13T00:20:00.000Z",
    branch: "main",
    description: "Fixes",
    custom: { Deep: [1] },
  },
  entry("audit-20260211-000849", "2026-02-11T00:08:49.000Z", 70, 1),
  entry("audit-20260212-014400", "2026-02-12T01:44:00.000Z", 90, 2),
];
const STATE = {
  project: "theirs",
  panel: "judges",
  branch: "main",
  audit_count: 3,
  latest_audit: "audit-20260212-014400.json",
  latest_score: 90,
  score_history: EVENTS.filter(({ composite }) => composite).map(({ id, composite, iteration }) => ({
    audit_id: id.slice(6),
    iteration,
    score: composite,
  })),
  worktrees: [],
  status: "idle",
  custom: "kept",
};
const THEIRS = {
  ".boardclaude/timeline.json": json({ version: 2, events: EVENTS }),
  ".boardclaude/state.json": json(STATE),
  ".boardclaude/audits/audit-20260210-193000.json": auditFile("20260210-193000", { one: 55, two: 65 }, 60),
  ".boardclaude/audits/audit-20260212-014400.json": auditFile("audit-20260212-014400", { one: 92, two: 88 }, 90),
  ".boardclaude/audits/audit-20260212-014400.md": "# Notes",
};

const withoutGit = (files) => sandbox().at("data").write(files);

test.each([
  ["outside git", withoutGit],
  ["in a repository that tracks it", (files) => repository({ ...SCORED, ...files })],
])("BoardClaude's data opens as it is, %s", (_, make) => {
  const folder = make(THEIRS);
  const { nodes } = folder;
  expect(nodes.map(({ id }) => id)).toEqual(EVENTS.map(({ id }) => id));
  expect(nodes.at(-1)).toMatchObject({
    parent: nodes[2].id,
    origin: "adopted",
    commit: null,
    scores: { one: 92, two: 88 },
    label: "Audit 2",
  });
  expect(folder.json("compare", "20260212-014400", "audit-20260210-193000.json")).toMatchObject({
    winner: "audit-20260212-014400",
    recommendation: "merge",
    deltas: { one: 37, two: 23 },
    judges: [{ gap: "decisive" }, { gap: "decisive" }],
  });
  for (const name of Object.keys(THEIRS).filter((path) => !path.endsWith("state.json")))
    expect(JSON.stringify(folder.read(name).trim())).toBe(JSON.stringify(THEIRS[name]));
});

test("outside git the other tasks refuse", () =>
  expect(withoutGit(THEIRS).fails(1, "status").code).toBe("not-a-repository"));

test("adding to it keeps every entry, field and the dialect, and BoardClaude can go on writing", () => {
  const repo = repository().write(THEIRS);
  repo.fork("a");
  const [{ audit_id }] = repo.json("audit").audits;
  const timeline = repo.readJson(".boardclaude/timeline.json");
  expect(timeline).toEqual({
    version: 2,
    events: [
      ...EVENTS,
      expect.objectContaining({ type: "fork", parent: EVENTS[3].id }),
      expect.objectContaining({ id: audit_id, composite: 75, verdict: "PASS", iteration: 3, agents: 2 }),
    ],
  });
  expect(repo.state).toMatchObject({
    project: "theirs",
    panel: "judges",
    custom: "kept",
    audit_count: 4,
    latest_audit: audit_id,
    score_history: [...STATE.score_history, { audit_id, score: 75 }],
  });

  const added = entry("audit-20260301-000000", "2026-03-01T00:00:00Z", 80, 4);
  timeline.events.at(-1).reviewed = true;
  const state = {
    ...repo.state,
    audit_count: 5,
    latest_audit: added.id,
    latest_score: 80,
    score_history: [...repo.state.score_history, { audit_id: "20260301-000000", score: 80 }],
  };
  repo.write({
    ".boardclaude/timeline.json": json({ ...timeline, events: [...timeline.events, added] }),
    ".boardclaude/state.json": json(state),
  });
  repo.json("status");
  repo.git("clean", "-ffdxq");
  repo.json("status");
  expect(repo.readJson(".boardclaude/timeline.json").events.slice(-2)).toEqual([timeline.events.at(-1), added]);
  expect(repo.state).toMatchObject({
    audit_count: 5,
    latest_audit: added.id,
    latest_score: 80,
    score_history: state.score_history,
  });
  expect(repo.read(".boardclaude/audits/audit-20260212-014400.md")).toBe("# Notes");
});

test("the other spellings are read, and a fork that BoardClaude made is a fork", () => {
  const repo = repository();
  repo.git("worktree", "add", "-q", ".boardclaude/worktrees/theirs", "-b", "bc/theirs");
  const nodes = [
    {
      id: "audit-1",
      type: "audit",
      timestamp: "2026-01-01T00:00:00Z",
      branch: "main",
      composite_score: 60,
      agent_scores: { one: 60 },
    },
    {
      id: "fork-1",
      type: "fork",
      timestamp: "2026-01-02T00:00:00Z",
      from_branch: "main",
      new_branches: ["bc/x", "bc/y"],
    },
    { type: "compare", timestamp: "2026-01-03T00:00:00Z", winner: "bc/x" },
    { id: "merge-1", type: "merge", timestamp: "2026-01-04T00:00:00Z", winning_branch: "bc/x", into_branch: "main" },
    { id: "abandon-1", type: "abandon", timestamp: "2026-01-04T00:00:01Z", branch: "bc/y", reason: "Outscored" },
  ];
  const worktrees = [{ name: "bc/theirs", forked_from: "main", status: "active", hypothesis: "Their idea", note: 1 }];
  repo.write({
    ".boardclaude/timeline.json": json({ nodes }),
    ".boardclaude/state.json": json({ score_history: [60], worktrees }),
    ".boardclaude/audits/audit-2.json": json({
      timestamp: "2026-01-05T00:00:00Z",
      synthesis: { composite: { score: 77 } },
    }),
  });
  expect(repo.nodes).toMatchObject([
    { composite: 60, scores: { one: 60 } },
    { branch: "main", to_branch: "bc/x", parent: "audit-1" },
    { type: "compare", id: expect.any(String) },
    { branch: "main", merged_branch: "bc/x" },
    { type: "abandon", parent: "fork-1" },
    { id: "audit-2", composite: 77 },
  ]);
  repo.at(".boardclaude/worktrees/theirs").commit({ score: "90\n" });
  expect(repo.json("ship").merge.merged_branch).toBe("bc/theirs");
  const written = repo.readJson(".boardclaude/timeline.json").nodes;
  expect([written.slice(0, 5), written.at(-1).winning_branch, written.at(-2).composite_score]).toEqual([
    nodes,
    "bc/theirs",
    95,
  ]);
  expect(repo.state.worktrees).toMatchObject([{ ...worktrees[0], status: "merged" }]);
});

test("an audit that appears in a fork is that fork's, stands in for model judges until it changes, and outlives it", () => {
  const repo = repository({ "panels/default.yaml": panel([{ name: "one", prompt: "Judge" }]) });
  const [a] = [
    ["a", 90],
    ["b", 70],
  ].map(([name, score]) =>
    repo.fork(name, { [name]: "" }).write({
      ".boardclaude/audits/audit-20260301-000000.json": auditFile("audit-20260301-000000", { one: score }, score),
    }),
  );
  const { winner, branches, risks } = repo.json("compare");
  expect([winner, branches.map(({ origin }) => origin), risks[0]]).toEqual([
    "bc/a",
    ["adopted", "adopted"],
    expect.stringMatching(/Not measured/),
  ]);
  expect(branches[0].audit_id).not.toBe(branches[1].audit_id);
  a.write({ later: "" });
  expect(repo.fails(1, "compare").code).toBe("stale-audit");
  repo.json("abandon", "a");
  expect(repo.readJson(`.boardclaude/audits/${branches[0].audit_id}.json`)).toMatchObject({
    branch: "bc/a",
    composite: { score: 90 },
  });
  repo.json("restore", "a");
  expect(repo.nodes.filter(({ type }) => type === "audit")).toHaveLength(2);
});

describe("a timeline and its audits read the same with", () => {
  const recase = (text) =>
    upperCaseKeys(text)
      .replace('"audit"', '"AUDIT"')
      .replace(/"(CUSTOM|DEEP)"/g, (key) => (key === '"DEEP"' ? '"Deep"' : '"custom"'));
  let clean = null;
  test.each(Object.entries({ ...FORMS, "another letter case": recase }))("%s", (_, form) => {
    clean ??= withoutGit(THEIRS).nodes;
    expect(
      withoutGit(Object.fromEntries(Object.entries(THEIRS).map(([name, text]) => [name, form(text)]))).nodes,
    ).toEqual(clean);
  });
});

test("an import that is no audit, or too large, is refused", () => {
  const repo = repository().write({ "../list.json": '{"hello": 1}', "../huge.json": "" });
  truncateSync(repo.at("../huge.json").path, 257 * 1024 * 1024);
  expect(["list", "huge", "absent"].map((name) => repo.fails(1, "audit", "--import", `../${name}.json`).code)).toEqual([
    "bad-import",
    "too-large",
    "bad-import",
  ]);
  expect(repo.nodes).toEqual([]);
});

test("BoardClaude's edits to what is there already are kept, in the main state and in a fork's", () => {
  const repo = repository().write(THEIRS);
  const [a] = ["a", "b"].map((name) => repo.fork(name));
  const { state } = repo;
  Object.assign(state.branches["bc/b"], { status: "abandoned", abandon_reason: "Theirs" });
  state.branches["bc/a"].hypothesis = "Reworded";
  state.score_history[0].note = "Added";
  const { events } = repo.readJson(".boardclaude/timeline.json");
  const reusing = { id: events.at(-1).id, type: "fix" };
  repo.write({
    ".boardclaude/state.json": json(state),
    ".boardclaude/timeline.json": json({ events: [...events, reusing] }),
  });
  const theirs = {
    audit_count: 1,
    latest_score: 81,
    score_history: [{ audit_id: "x", score: 81 }],
    forked_from: { ...a.state.forked_from, why: "Test" },
  };
  a.write({ ".boardclaude/state.json": json({ ...a.state, ...theirs }) });
  repo.json("status");
  expect(repo.state).toMatchObject({ score_history: state.score_history, branches: state.branches });
  expect([repo.readJson(".boardclaude/timeline.json").events.at(-1), a.state]).toEqual([
    reusing,
    expect.objectContaining(theirs),
  ]);

  repo.write({ ".boardclaude/state.json": json({ ...repo.state, branches: ["not understood"] }) }).json("status");
  expect(repo.sh("cat .git/bc/originals/*")).toContain("not understood");
});
