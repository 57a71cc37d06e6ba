import { findFork, forkHere } from "../engine/find.ts";
import { diffPager, exactDiff } from "../git/patch.ts";
import { diffOf } from "../operations/report/index.ts";
import { renderPatch } from "../views/moves.ts";
import { harmlessCode } from "../views/style.ts";
import { text, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Show what a fork changed, uncommitted work included",
  details: [
    "At a terminal it goes through git's pager. In a pipe it is a patch for git apply, in any encoding.",
    "The exceptions are binary files, and control characters, which are shown as symbols with a warning.",
  ],
  args: {
    name: text("name", "The fork, active or archived; by default the one you are in, or the only one", "forks"),
    other: text("other", "A fork, branch or commit to compare with, instead of the baseline", "forks"),
  },
  flags: { stat: toggle("List only the files, and how much each changed") },
  async run({ name, other, stat }, session) {
    const project = await session.project();
    const { activeForks } = project.ledger.history;
    const obvious = name === undefined && (forkHere(project) ?? (activeForks.length === 1 && activeForks[0]));
    const diff = await diffOf(project, obvious || findFork(project, name ?? (await session.pickFork())), other, stat);
    if (!diff.patch)
      project.report.info(`${diff.branch} does not differ from ${other ? diff.against : "its baseline"}.`);
    const isGarbled = !stat && diff.patch.includes("\ufffd");
    const exact = isGarbled ? await exactDiff(project.git, diff.from, diff.to) : undefined;
    if (!exact && harmlessCode(diff.patch) !== diff.patch)
      project.report.warn(
        `Control characters are shown as signs. For the exact patch:  git diff ${diff.from} ${diff.to}`,
      );
    return { diff, exact, pager: await diffPager(project.git) };
  },
  json: ({ diff }) => diff,
  view: ({ diff }, style, { stat }) => renderPatch(diff.patch, stat, style),
  bytes: ({ exact }) => exact,
  verbatim: true,
  pager: ({ pager }) => pager,
});
