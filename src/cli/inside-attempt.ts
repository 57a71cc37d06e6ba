import { BcError } from "../base/errors.ts";
import { forkHere } from "../engine/find.ts";
import { isProject, type Records } from "../engine/project.ts";
import { listRuns } from "../ledger/running.ts";
import { miseName } from "../tasks/declare/task.ts";

/** Tasks that only look. One that is not listed is refused, so a new task is safe by default. */
const LOOKING = ["path", "status", "diff", "timeline", "agents", "_complete"];

/** With no argument or flag but these, `bc:audit` scores the caller's own files. */
const isOwnAudit = (name: string, given: string[]): boolean =>
  name === "audit" && given.every((key) => ["check", "label", "fresh"].includes(key));

/** An attempt may not merge, archive or compare while its race runs, whichever folder it calls from. */
export function refuseInsideAttempt(records: Records, name: string, given: string[]): void {
  if (!isProject(records) || LOOKING.includes(name)) return;
  const { env, ledger, store } = records;
  const running = listRuns(store).flatMap(
    ({ kind, fork }) => (kind === "attempt" && ledger.history.forks.get(fork)) || [],
  );
  if (running.length === 0) return;
  const here = forkHere(records);
  const fork =
    running.find((one) => env.BC_ATTEMPT && one.name === env.BC_NAME) ?? running.find(({ id }) => id === here?.id);
  if (!fork || (fork.id === here?.id && isOwnAudit(name, given))) return;
  throw new BcError(
    "inside-attempt",
    `${miseName(name)} cannot run inside ${fork.name} while an attempt is running there. Nothing was changed.`,
    "The work is committed and judged when the attempt ends. To check it meanwhile:  sh .boardclaude/check.sh",
  );
}
