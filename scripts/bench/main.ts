// Usage: mise run bench [section…]. Prints Markdown tables; docs/benchmarks.md holds the current ones.

import { readdirSync, readFileSync, rmSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { sizeOf } from "../../src/base/disk/files.ts";
import { quote } from "../../src/base/text/words.ts";
import { markdownTable } from "../../src/views/escape.ts";
import { action } from "./action.ts";
import { bisect } from "./bisecting.ts";
import { checkouts, forking } from "./checkouts.ts";
import { alternate, type Command, peakMemory, run, shell, task, WORK } from "./measure.ts";
import { OUTPUTS } from "./outputs.ts";
import { pairedSuites, pairing, pausing, rivals } from "./pairing.ts";
import { parts } from "./parts.ts";
import { ranking, scale } from "./ranking.ts";
import { addForks, largeProject, makeRepository, panelOf, withHistory } from "./repositories.ts";
import { verdicts } from "./simulation.ts";
import { HEAD, row } from "./table.ts";
import { trim } from "./trimming.ts";
import { validity } from "./validity.ts";

const NODE: Command = ["node", "-e", "0"];

const versus = (rounds: number, cwd: string, ...commands: Command[]): number[] =>
  alternate(rounds, ...commands.map((command) => () => run(cwd, command)));

function status(): string[][] {
  const repository = makeRepository("status", { ...largeProject(), ...panelOf("true") });
  const loop = addForks(repository, 20).map(
    (fork) => `cd ${quote(fork)}; git status; git rev-list --left-right --count HEAD...main`,
  );
  run(repository, shell("sync; sleep 1"));
  const times = versus(11, repository, task("status"), shell(loop.join("\n")));
  return [HEAD, row("`status`, 20 forks of 10,000 files", "a shell loop of `git status` and `git rev-list`", times)];
}

function startUp(): string[][] {
  const [history, small] = [withHistory(100), makeRepository("small", panelOf("true"))];
  addForks(small, 4);
  run(small, task("audit", "--all"));
  return [
    HEAD,
    row("`path`, 100 events", "`node -e 0`", versus(31, history, task("path", "open"), NODE)),
    row("`timeline --json`, 100 events", "`node -e 0`", versus(31, history, task("timeline", "--json"), NODE)),
    row("`compare` of 4 audited forks", "`node -e 0`", versus(31, small, task("compare"), NODE)),
    row(
      "`mise run bc:path`",
      "`path` called directly",
      versus(31, history, ["mise", "run", "bc:path", "open"], task("path", "open")),
    ),
  ];
}

function audits(): string[][] {
  // Two seconds of processor time, however many other judges run.
  const judge =
    'while (process.cpuUsage().user < 2e6) for (let n = 0; n < 1e7; n++); require("fs").appendFileSync(process.env.HOME + "/runs", ".");';
  const repository = makeRepository("audits", { ...panelOf("node judge.js"), "judge.js": judge });
  const inTurn = [repository, ...addForks(repository, 3)]
    .map((folder) => `cd ${quote(folder)}; node judge.js`)
    .join("\n");
  const [fresh = 0, byHand = 0] = versus(3, repository, task("audit", "--all", "--fresh"), shell(inTurn));
  const runs = (): number => readFileSync(join(WORK, "home/runs")).length;
  const before = runs();
  const [again = 0] = versus(9, repository, task("audit", "--all"));
  return [
    HEAD,
    row("`audit --all --fresh`, 3 forks and baseline, 2 s judge", "the judge in each in turn", [fresh, byHand]),
    row(`\`audit --all\` again (${runs() - before} judge runs)`, "the row above", [again, fresh]),
  ];
}

const GROWING = { status: task("status"), "recording an audit": task("audit", "open", "--fresh") };

function history(): string[][] {
  const [short, long] = [withHistory(100), withHistory(10_000)] as const;
  return [
    HEAD,
    ...Object.entries(GROWING).map(([name, command]) =>
      row(
        `${name}, 10,000 events`,
        "the same with 100",
        alternate(
          15,
          () => run(long, command),
          () => run(short, command),
        ),
      ),
    ),
  ];
}

function growth(): string[][] {
  const rows = [10_000, 100_000].map((size) => {
    const repository = withHistory(size);
    const times = versus(3, repository, ...Object.values(GROWING));
    const peaks = [...Object.values(GROWING), task("timeline", "--json")].map((command) =>
      peakMemory(repository, command),
    );
    const disk = (sizeOf(join(repository, ".git/bc")) + sizeOf(join(repository, ".boardclaude"))) / 2 ** 20;
    return [size.toLocaleString("en"), ...[...times, ...peaks, disk].map((figure) => figure.toFixed(0))];
  });
  return [
    ["Events", "`status`, ms", "audit, ms", "`status`, MB", "audit, MB", "`timeline --json`, MB", "Disk, MB"],
    ...rows,
  ];
}

function flood(): string[][] {
  const rows = OUTPUTS.map(({ name, format, command }, n) => {
    const repository = makeRepository(`flood${n}`, panelOf(command(), format));
    const peak = peakMemory(repository, task("audit"));
    const [audit = ""] = readdirSync(join(repository, ".boardclaude/audits"));
    const [result] = JSON.parse(readFileSync(join(repository, ".boardclaude/audits", audit), "utf8")).agents;
    return [name, result.raw.summary || `${result.measurements.length} measurements`, peak.toFixed(0)];
  });
  return [["Output", "Read as", "Peak memory, MB"], ...rows];
}

const SECTIONS = {
  forking,
  checkouts,
  status,
  "start-up": startUp,
  audits,
  history,
  growth,
  flood,
  ranking,
  scale,
  verdicts,
  parts,
  action,
  trim,
  bisect,
  pairing,
  "paired-suites": pairedSuites,
  rivals,
  pausing,
  validity,
};
const wanted = process.argv.slice(2);
const unknown = wanted.filter((name) => !(name in SECTIONS));
try {
  if (unknown.length > 0)
    throw new Error(`No section ${unknown.join(", ")}; there are ${Object.keys(SECTIONS).join(", ")}`);
  console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`);
  for (const [name, section] of Object.entries(SECTIONS)) {
    if (wanted.length === 0 || wanted.includes(name)) console.log(`\n${name}\n\n${markdownTable(await section())}`);
  }
} finally {
  rmSync(WORK, { recursive: true, force: true });
}
