import { usageError } from "../base/errors.ts";
import type { Fork } from "../ledger/journal/history.ts";
import type { Session, Task } from "../tasks/declare/task.ts";
import { align } from "../views/layout.ts";
import { inline } from "../views/style.ts";
import type { Words } from "./parse.ts";

const MOST = 30;

/** Someone is there to answer, and no script is reading the answer. */
const canPick = ({ json }: Session): boolean => !json && process.stdin.isTTY === true && process.stderr.isTTY === true;

/** Offers the newest forks by number. Any other answer is taken as a name. */
export async function pickFork(
  session: Session,
  kind: "forks" | "archived",
  missing: unknown = usageError("<name> is missing.", ""),
): Promise<string> {
  if (!canPick(session)) throw missing;
  const { history } = (await session.project()).ledger;
  const isWanted = ({ status, path }: Fork): boolean =>
    kind === "forks" ? status === "active" : status !== "active" || !path;
  const forks = [...history.forkOn.values()].filter(isWanted).slice(-MOST);
  if (forks.length === 0) throw missing;
  const rows = forks.map(({ name, made: { hypothesis } }, n) => [
    `  ${n + 1}`,
    inline(name),
    hypothesis === name ? "" : inline(hypothesis).slice(0, 60),
  ]);
  session.context.report.info(align(rows).join("\n"));
  const answer = await session.ask("Which fork? [1] ");
  if (answer === undefined) throw missing;
  return (/^\d*$/.test(answer) ? forks[Number(answer || 1) - 1]?.branch : undefined) ?? answer;
}

/** Asks for each fork's name that a task needs and was not given. */
export async function pickMissing({ args = {} }: Task, words: Words, session: Session): Promise<void> {
  for (const [key, { required, many, complete }] of Object.entries(args)) {
    if (words.fault || words.given.has(key) || !required || many || !canPick(session)) continue;
    if (complete === "forks" || complete === "archived") words.given.set(key, [await pickFork(session, complete)]);
  }
}
