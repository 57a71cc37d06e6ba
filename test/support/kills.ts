import { expect, test } from "vitest";
import { repository } from "./sandbox.ts";

// Numbers git calls by creating a file, which `set -C` makes atomic. It kills the task just before or after the
// chosen one; with none chosen, it notes the state of the files at each of those points.
const wrapper = (git) => `#!/bin/sh
[ -z "$INNER" ] || exec ${git} "$@"
set -C
export INNER=1 n=1
until true 2>/dev/null >"$CALLS/$n"; do n=$((n + 1)); done
state() { cd "$CALLS/.."; find $WATCHED -name objects -prune -o -print -type f -newer started -exec cksum {} + | cksum; }
point() {
  if [ -z "$KILL_AT" ]; then echo "$(state 2>/dev/null),$1 call $n" >>"$CALLS/states"
  elif [ "$KILL_AT" = "$1 call $n" ]; then kill -KILL $PPID; exit
  fi
}
point before
${git} "$@"
code=$?
point after
exit $code
`;

const UNSAVED = { "app.txt": "unsaved edit", "draft.txt": "untracked", ".env": "ignored" };

/** Kills an operation in each state that its git calls meet or leave. Gives the number of kills. */
async function sweep(name, operation) {
  const repo = repository();
  repo.fork("a", { score: "90\n", "dir/new.txt": "committed" }).write({ "late.txt": "uncommitted" });
  const loser = repo.fork("b", { score: "60\n" }).write({ "app.txt": "staged" });
  loser.git("add", "app.txt");
  loser.write(UNSAVED);
  repo.json("rank");
  repo.commit({ moved: "on" }).write({ "notes.txt": "mine", "../bin/git": wrapper(repo.sh("command -v git")) });
  operation.first?.(repo);
  const commits = repo.git("rev-parse", "main", "bc/a", "bc/b").split("\n");
  const ids = repo.nodes.map(({ id }) => id);
  const args = operation.args(repo);
  const top = repo.at("..");
  const changing = top
    .list()
    .filter((name) => ["repo", "home", "remote.git"].includes(name))
    .join(" ");
  top.sh(`mkdir saved; cp -a ${changing} saved`);
  let runs = 0;
  const run = (KILL_AT = "") => {
    // Git calls that the last run had started may still be ending.
    const [clear, calls] = [`rm -rf ${changing} tmp/*`, `calls-${runs++}`];
    top.sh(`${clear} || { sleep 1; ${clear}; }; cp -a saved/* .; mkdir ${calls}; touch started`);
    const PATH = `${top.path}/bin:${repo.env.PATH}`;
    return repo.with({ PATH, CALLS: `${top.path}/${calls}`, WATCHED: changing, KILL_AT }).start(...args).done;
  };
  const whole = await run();
  expect(whole.code, whole.stderr).toBe(0);
  // Most git calls only read, so a kill at one leaves the same as a kill at the next.
  const lines = top.read("calls-0/states").trim().split("\n");
  const points = [...new Map(lines.map((line) => line.split(","))).values()];

  let kills = 0;
  for (const point of points) {
    const { signal, code, stderr } = await run(point);
    // This run may have needed fewer calls.
    if (code === 0) continue;
    kills++;
    try {
      expect(signal, stderr).toBe("SIGKILL");
      const pending = repo.has(".git/bc/intents") && repo.list(".git/bc/intents").length > 0;
      const next = repo.bc("timeline", "--json");
      expect(
        JSON.parse(next.stdout)
          .nodes.map(({ id }) => id)
          .slice(0, ids.length),
      ).toEqual(ids);
      expect(next.stderr).toMatch(pending ? /^warning: (Finished|Undid|Cleaned up after) .*interrupted/ : /^$/);
      expect(repo.git("status", "--porcelain")).toBe("?? notes.txt");

      const again = repo.bc(...args);
      if (again.code !== 0) expect(again.stderr).toContain(operation.refusal ?? "no refusal");
      operation.done(repo);
      if (!loser.has()) repo.json("restore", "b");
      expect([
        ...Object.keys(UNSAVED).map((file) => loser.read(file)),
        loser.git("show", ":app.txt"),
        loser.read("score"),
      ]).toEqual([...Object.values(UNSAVED), "staged", "60\n"]);
      expect(repo.git("rev-list", operation.refs ?? "--branches", "--branches").split("\n")).toEqual(
        expect.arrayContaining(commits),
      );
      expect([repo.list("../tmp"), repo.list(".git/bc/intents")]).toEqual([[], []]);
      expect(repo.git("worktree", "list").split("\n")).toHaveLength(repo.state.worktrees.length + 1);
    } catch (error) {
      error.message = `${name} killed ${point}: ${error.message}`;
      throw error;
    }
  }
  return kills;
}

/** The sweep as a test. `done` says what must hold once the operation has been repeated. */
export const testKills = (name, operation) =>
  test(`SIGKILL before or after any git call of ${name} loses nothing`, async () => {
    expect(await sweep(name, operation)).toBeGreaterThan(2);
  });
