// What the action adds to a job: from the start of its first step to the start of the first judge.
import { mkdtempSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { median } from "simple-statistics";
import { parse } from "yaml";
import { quote } from "../../src/base/text/words.ts";
import { HUB, outputOf, run, shell, WORK } from "./measure.ts";
import { online } from "./projects.ts";
import { makeRepository, panelOf } from "./repositories.ts";

const JOBS = 3;

/** A new runner: the action's committed files, a checkout of one commit, and an empty npm cache. Gives seconds. */
function job(origin: string, registry: object): number {
  const runner = mkdtempSync(join(WORK, "runner-"));
  const at = (name: string): string => join(runner, name);
  run(runner, shell(`mkdir action; git -C ${quote(HUB)} archive HEAD | tar -xC action`));
  run(runner, ["git", "clone", "-q", "--depth=1", "--branch=merge", `file://${origin}`, "checkout"]);
  const [base, head] = outputOf(origin, ["git", "rev-parse", "main", "topic"]).split("\n");
  writeFileSync(at("event.json"), JSON.stringify({ pull_request: { base: { sha: base }, head: { sha: head } } }));
  const { run: script, env: inputs } = parse(readFileSync(at("action/action.yml"), "utf8")).runs.steps[0];
  const env = {
    ...Object.fromEntries(Object.keys(inputs).map((name) => [name, ""])),
    ...{ ...registry, npm_config_cache: at("cache"), JUDGED: at("judged"), RUNNER_TEMP: runner },
    ...{ GITHUB_ACTION_PATH: at("action"), GITHUB_EVENT_PATH: at("event.json"), GITHUB_OUTPUT: at("output") },
  };
  const start = Date.now();
  run(at("checkout"), ["bash", "-eo", "pipefail", "-c", script], env);
  return (statSync(at("judged")).mtimeMs - start) / 1000;
}

export function action(): string[][] {
  const origin = makeRepository("action", panelOf('test -e "$JUDGED" || touch "$JUDGED"'));
  run(origin, shell("git switch -qc topic; echo 60 > score; git commit -qam Try"));
  run(origin, shell("git switch -qc merge main; git merge -q --no-ff --no-edit topic"));
  const registry = online();
  const times = Array.from({ length: JOBS }, () => job(origin, registry));
  return [
    ["Before the first judge", "Median, s", "Longest, s"],
    ["the action, with an empty npm cache", median(times).toFixed(1), Math.max(...times).toFixed(1)],
  ];
}
