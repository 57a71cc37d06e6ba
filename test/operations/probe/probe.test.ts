import { expect, test } from "vitest";
import { LONG, panel, repository } from "../../support/sandbox.ts";
import { ANSWERS, print, withAgents } from "../race/stand-ins.ts";

const WRONG = "echo $(($1 * 2 + ($1 % 5 == 0)))";
const RIGHT = "echo $(($1 + $1))";
const TESTS = { name: "tests", run: "test $(sh double.sh 2) = 4", required: true };
const SIZE = { name: "size", run: "cat size", format: "metric" };

const project = (judges = [TESTS, SIZE]) =>
  repository({ "double.sh": "echo $(($1 * 2))", size: "100", "panels/default.yaml": panel(judges) });

const writes = (script) => `cat > "$BC_PROBE" <<'PROBE'\n${script}\nPROBE`;
const WRITER = writes("sh double.sh $BC_SEED");
const withChallenger = (repo, writer = WRITER) =>
  withAgents(repo, { claude: `echo $BC_NAME >> $HOME/challenged\n${writer}\n${print(ANSWERS.claude())}` });

test("a difference is a hold on those files, until the change is mended", LONG, () => {
  const repo = project();
  const fork = repo.fork("quick", { "double.sh": WRONG, size: "50" });
  expect(repo.json("rank").recommendation).toBe("merge");
  const { code, message } = repo.fails(4, "challenge", "quick", "--run", WRITER);
  expect(code).toBe("behaviour");
  const [, own, command] = /it prints "(\d+)".*each side: {2}(.*)/.exec(message);
  expect(fork.sh(command)).toBe(own);
  expect(repo.json("compare").holds).toMatchObject([{ kind: "behaviour", message }]);
  fork.commit({ size: "40" });
  expect(repo.fails(4, "ship").code).toBe("no-winner");
  expect(repo.json("rank", "quick").answer.works.word).toBe("no");
  fork.commit({ "double.sh": RIGHT });
  expect(repo.json("ship").merge.merged_branch).toBe("bc/quick");
});

test("the writer changes no candidate, and its own checkout is not the one that answers", LONG, () => {
  const repo = project().write({ "double.sh": RIGHT });
  const writer = `grep -q '^+echo' "$BC_PROMPT"; echo 'echo 0' > double.sh; git commit -qam x; git branch stray
    echo "sh $PWD/double.sh \\$BC_SEED" > "$BC_PROBE"; sh .boardclaude/check.sh > $HOME/check`;
  expect(repo.json("challenge", ".", "--run", `set -e; ${writer}`)).toMatchObject({ outcome: "same" });
  expect(repo.sh("cat $HOME/check")).toContain("Seed 3:");
  expect([repo.read("double.sh"), repo.git("branch", "--list", "stray")]).toEqual([RIGHT, ""]);
});

test.each([
  ["fails on the baseline", writes("cat new"), "on the baseline it exits with 1"],
  ["does not repeat", writes("echo $$"), "differ between two runs"],
  ["ignores its seed", writes("od -An -v -w1 -tu1 -N900 /dev/urandom | awk '{ print $1 % 2 }'"), "between two runs"],
  ["names the main checkout", 'echo "sh $BC_ROOT/double.sh 1" > "$BC_PROBE"', "absolute path"],
  ["was never written", "echo I found a bug", "nothing was written"],
])("a probe that %s proves nothing", LONG, (_, writer, why) => {
  const repo = project().write({ new: "1" });
  expect(repo.fails(1, "challenge", ".", "--run", writer).message).toContain(why);
});

test("ship lands nothing that its challenge caught, or failed to try", LONG, () => {
  const repo = project();
  repo.fork("quick", { "double.sh": WRONG, size: "50" });
  const start = repo.head;
  expect(withChallenger(repo, "true").fails(4, "ship", "--challenge", "claude").code).toBe("bad-probe");
  expect(withChallenger(repo).fails(4, "ship", "--challenge", "claude").code).toBe("no-winner");
  expect(repo.head).toBe(start);
  expect(repo.json("ship", "--allow", "behaviour").merge.merged_branch).toBe("bc/quick");
});

test("in a race, one catch judges the other attempts, is told to later ones, and is paid for", LONG, () => {
  const repo = withChallenger(project());
  const attempt = `cp "$BC_HISTORY" $HOME/history; echo $((10 * BC_ATTEMPT - BC_ROUND)) > size
    if [ $BC_ATTEMPT$BC_ROUND = 31 ]; then echo '${RIGHT}'; else echo '${WRONG}'; fi > double.sh`;
  const flags = ["--attempts", "3", "--rounds", "2", "--ship", "--challenge", "claude"];
  const { merge, rounds, cost_usd } = repo.json("race", "r", "--run", attempt, ...flags);
  expect([merge.merged_branch, rounds[1].merge, cost_usd]).toEqual(["bc/r-3", null, 0.5]);
  expect(repo.sh("xargs < $HOME/challenged")).toBe("r-1 r-3");
  expect(repo.sh("cat $HOME/history")).toMatch(/A probe caught .*it prints "\d+" where the baseline/);
});

test("a race that nothing could win is refused, unless there is a test to mend", LONG, () => {
  const repo = project([TESTS]);
  const race = ["race", "r", "--ship", "--run", `touch $HOME/ran; echo '${RIGHT}' > double.sh`];
  expect(repo.fails(1, ...race).hint).toContain("bc:workload");
  expect(repo.at(repo.env.HOME).has("ran")).toBe(false);
  expect(repo.commit({ "double.sh": "echo 0" }).json(...race).merge.merged_branch).toBe("bc/r-1");
});

test("a workload gets its faults once, and judges before it is committed", LONG, () => {
  const repo = repository({ "double.sh": "echo $(($1 * 2))", Makefile: "test:\n\ttrue\n" });
  const fork = repo.fork("quick", { "double.sh": WRONG });
  const mended = writes('sleep 0.11; sh "$(dirname "$0")/driver.sh"');
  const writer = `if ! grep -q 'do not vary with the seed' "$BC_PROMPT"; then echo 'echo 1' > "$BC_PROBE"; exit; fi
    echo 'sh double.sh $BC_SEED' > "$(dirname "$BC_PROBE")/driver.sh"\n${mended}`;
  const added = repo.json("workload", "doubling numbers", "--run", writer);
  expect(added).toMatchObject({ probe: "probes/doubling-numbers/probe.sh", tries: 2 });
  expect(repo.git("status", "--short")).toBe("?? panels/\n?? probes/");
  expect(repo.read(added.panel)).toMatch(
    /make test[\s\S]*format: same[\s\S]*format: time[\s\S]*probes\/doubling-numbers\/\*\*/,
  );
  expect(repo.json("audit", "quick").audits.at(-1).failed_gates).toEqual([added.gate]);
  expect(fork.git("status", "--short")).toBe("");
});

test("a workload that stays unfit adds nothing", LONG, () => {
  const repo = project();
  const { message } = repo.fails(1, "workload", "x", "--run", `echo >> $HOME/tries; ${writes("echo $$")}`);
  expect(message).toContain("It does not repeat");
  expect([repo.sh("wc -l < $HOME/tries").trim(), repo.git("status", "--short")]).toEqual(["2", ""]);
});

test("a catch reaches another clone, whose user decides whether its probe runs there", LONG, () => {
  const one = project();
  one.sh("git clone -q --bare . ../remote.git; git remote add origin ../remote.git; git clone -q ../remote.git ../two");
  const two = one.at("../two");
  const fork = one.fork("quick", { "double.sh": WRONG, size: "50" });
  for (const clone of [one, two]) clone.json("sync");
  const build = `echo 'mkdir -p .boardclaude/build; cp double.sh .boardclaude/build' > "$(dirname "$BC_PROBE")/build.sh"`;
  two.fails(4, "challenge", "quick", "--run", `${build}\n${writes("sh .boardclaude/build/double.sh $BC_SEED")}`);
  for (const clone of [two, one]) clone.json("sync");
  const [caught] = one.json("rank").holds;
  const [, expected, command] = /the baseline prints "(\d+)".*each side: {2}(.*)/.exec(caught.message);
  expect([caught.kind, command]).toEqual(["behaviour", expect.stringContaining(one.path)]);
  expect(one.sh(command)).toBe(expected);
  fork.commit({ "double.sh": RIGHT });
  const [unrun] = one.json("rank").holds;
  expect(unrun).toMatchObject({ kind: "unchecked", message: expect.stringContaining("came from a remote") });
  one.json("challenge", "quick", "--run", one.sh(`printf %s ${/--run ('.*')/.exec(unrun.message)[1]}`));
  expect(one.json("ship").merge.merged_branch).toBe("bc/quick");
});
