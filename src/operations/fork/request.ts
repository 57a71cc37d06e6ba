import { BcError, isSetback } from "../../base/errors.ts";
import type { Project } from "../../engine/project.ts";
import { resolveCommit } from "../../git/refs.ts";
import { fetchRequest, findRemotes, requestRef } from "../../git/remotes/requests.ts";

/** The number in `pr:123`, or in GitLab's `mr:123`. */
export const requestNumber = (track: string): string | undefined => /^[pm]r:[#!]?0*([1-9]\d*)$/i.exec(track)?.[1];

/** The newest commit of a pull or merge request. Offline, it is the one that was last fetched. */
export async function requestHead({ git, report, signal }: Project, number: string, target: string): Promise<string> {
  const remote = (await findRemotes(git, target))?.base;
  if (!remote)
    throw new BcError(
      "no-remote",
      "There is no remote to take a request from. Nothing was created.",
      "Add one:  git remote add origin <url>",
    );
  const isThere = await fetchRequest(git, remote, number, signal).catch(async (error) => {
    if (!isSetback(error) || !(await resolveCommit(git, requestRef(number)))) throw error;
    report.warn(`Could not fetch request ${number}, so what is already here is used. ${error.message}`);
    return true;
  });
  const head = isThere && (await resolveCommit(git, requestRef(number)));
  if (head) return head;
  throw new BcError(
    "not-found",
    `${remote} has no pull or merge request ${number}. Nothing was created.`,
    "Check the number.",
  );
}
