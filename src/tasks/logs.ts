import { usageError } from "../base/errors.ts";
import { findFork, forkHere } from "../engine/find.ts";
import { type Log, showLog } from "../operations/report/index.ts";
import { harmlessCode } from "../views/style.ts";
import { forkName, text, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

const flagFor = ({ kind, judge }: Log): string => (judge === null ? `--${kind}` : `--judge ${judge}`);

export default defineTask({
  description: "Show the output of a fork's tests, benchmarks, setup or agent",
  details: [
    "With no flag it shows the log that failed, preferring a required check's, or else the agent's or the newest.",
    "It prints the last 8 MB, and names the other logs. A check's log appears once all of the checks have ended.",
  ],
  args: { name: forkName },
  flags: {
    judge: text("judge", "Show the last log of the check with this name, such as tests"),
    setup: toggle("Show the setup's log"),
    attempt: toggle("Show the log of the agent or command that worked in it during a race"),
    follow: toggle("Keep printing until the running command ends"),
  },
  async run({ name, follow, ...choice }, session) {
    if (Object.values(choice).filter(Boolean).length > 1)
      throw usageError("Give one of --judge, --setup and --attempt.", "");
    const project = await session.project();
    const fork = (name === undefined && forkHere(project)) || findFork(project, name ?? (await session.pickFork()));
    const print = (part: string): void => session.print(harmlessCode(part));
    const shown = await showLog(project, fork, choice, follow ? print : undefined);
    const { kind, judge, failed, path, truncated, logs } = shown;
    const others = logs
      .filter((log) => log.path !== path)
      .map((log) => `${flagFor(log)}${log.failed ? " (failed)" : ""}`);
    if (session.json) return shown;
    project.report.info(
      `${fork.name}, ${judge ?? kind}${failed ? ", failed" : ""}: ${truncated ? "the end of " : ""}${path}`,
    );
    if (others.length > 0) project.report.info(`Also: ${others.join(", ")}`);
    return shown;
  },
  json: ({ followed: _, ...shown }) => shown,
  view: ({ text, followed }) => (followed ? "" : harmlessCode(text)),
  verbatim: true,
});
