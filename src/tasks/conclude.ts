// How `bc:rank` and `bc:compare` end: `--check`, and `--comment`.
import { BcError, isSetback } from "../base/errors.ts";
import type { Comparison } from "../ledger/schemas/comparison.ts";
import { checkComparison } from "../operations/compare/index.ts";
import { postComment } from "../operations/request/index.ts";
import { commentOn } from "../views/comparison/comment.ts";
import { toggle } from "./declare/fields.ts";
import type { Session } from "./declare/task.ts";

export const check = toggle(
  "Exit 4 if a required check fails, or a proven regression is past max_regression (10% if unset)",
);

export const comment = toggle("Post the answer on the pull or merge request, or update that comment");

/** `missing` says that the comparison is not whole. */
type Found = { comparison: Comparison; missing?: BcError };

function checked({ comparison, missing }: Found, check: boolean): Comparison {
  try {
    if (check) checkComparison(comparison);
  } catch (error) {
    if (!missing || !(error instanceof BcError)) throw error;
    throw new BcError(error.code, `${error.message}\n${missing.message}`, error.hint, error.kind).withResult(
      comparison,
    );
  }
  if (missing) throw missing.withResult(comparison);
  return comparison;
}

/** A run that gives no answer says so in the comment too, where an earlier pass would otherwise stand. */
export async function conclude(
  session: Session,
  flags: { check: boolean; comment: boolean },
  find: () => Promise<Found>,
): Promise<Comparison> {
  const post = async (comparison: Comparison | undefined, failure?: string): Promise<void> => {
    if (flags.comment)
      await postComment(session.context, (job) => session.reword(commentOn({ ...job, comparison, failure })));
  };
  const comparison = await find()
    .then((found) => checked(found, flags.check))
    .catch(async (error) => {
      if (isSetback(error)) await post(error.result as Comparison | undefined, error.message);
      throw error;
    });
  await post(comparison);
  return comparison;
}
