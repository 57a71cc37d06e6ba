import { usageError } from "../base/errors.ts";
import { baselinesOf } from "../engine/candidates.ts";
import { Panels } from "../engine/panels.ts";
import { auditAll, checkAudits, chooseCandidates, importAudit } from "../operations/audit/index.ts";
import { renderAudits } from "../views/audits.ts";
import { budget, group, list, panel, text, toggle } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Run the tests and benchmarks, and record a score without comparing",
  details: [
    "To find out whether a change is better, use bc:rank, which audits and then compares.",
    "An audit with nothing to compare takes ten samples of a time, five of a metric, and one run of a harness.",
    "--in-place installs nothing. If you edit a package that is installed as a copy, install it again yourself.",
    "With --in-place, a fork does not see the main checkout's mise tasks.",
  ],
  args: { names: list("names", "Forks or branches; by default this checkout", "forks") },
  flags: {
    all: toggle("Audit every active fork, and their baseline"),
    baseline: toggle("Also audit the commit that the named forks started from"),
    group,
    panel,
    budget,
    label: text("text", "A note for the timeline"),
    check: toggle("Exit 4 if a required check fails, or the score is under passing_threshold"),
    fresh: toggle("Run everything again, even if the files have not changed"),
    inPlace: toggle("Run in the checkout itself, and not in a temporary copy"),
    import: text("file", "Record an audit file from the BoardClaude plugin, and run nothing"),
  },
  async run({ names, all, baseline, group, panel, check, import: file, ...options }, session) {
    if (file && (all || group || names.length > 1))
      throw usageError("--import records one file, for one fork or this checkout.", "");
    const project = await session.project();
    const chosen = file ? [] : await chooseCandidates(project, names, all, group);
    const candidates = baseline ? [...(await baselinesOf(project, chosen)), ...chosen] : chosen;
    const run = file
      ? await importAudit(project, file, names[0])
      : await auditAll(project, new Panels(project, { panel }), candidates, options);
    if (check) checkAudits(run);
    return run;
  },
  view: renderAudits,
});
