// The two plain lines that answer for one change.

import type { Comparison } from "../../ledger/schemas/comparison.ts";
import type { Audited } from "../audited.ts";
import { changesOf } from "../findings/judged.ts";
import type { Gaps } from "../gaps.ts";
import { holdsOf } from "../holds/index.ts";
import { omissionsOf } from "../unchecked.ts";
import { isFaster } from "./faster.ts";
import { works } from "./works.ts";

export function answerFor(gaps: Gaps, candidate: Audited, rank: string, likely?: string): Comparison["answer"] {
  const { baseline } = gaps;
  if (!baseline) return undefined;
  const omissions = omissionsOf(candidate, baseline, changesOf(gaps, candidate, baseline));
  const asked = { gaps, candidate, baseline, omissions, holds: holdsOf(gaps, candidate), rank, likely };
  return { faster: isFaster(asked), works: works(asked) };
}
