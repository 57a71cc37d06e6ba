// Running the judges on candidates in scratch checkouts, and recording their results: `bc:audit`, and the first half of `bc:rank`.

export {
  type AuditRun,
  auditAll,
  auditCandidates,
  checkAudits,
  chooseCandidates,
  recordAudits,
  withBaselines,
} from "./audit.ts";
export { benchmarksOf } from "./benchmarks.ts";
export { importAudit } from "./import.ts";
export { judge, refuseWithoutModel, unjudgedError } from "./judge.ts";
export { runChecks } from "./judging/checks.ts";
export { judgeAsLanded } from "./judging/confirm.ts";
export { Judging } from "./judging/judging.ts";
export { gatesAndBefore } from "./judging/order.ts";
export { runnerFor } from "./judging/runner.ts";
export { type Side, sideOf, variantOf } from "./judging/side.ts";
export { auditForRanking, chooseForRanking, commitNamed, type Ranked, type RankOptions, type SoFar } from "./rank.ts";
export { agreementOf, answerOf, howItEnded, type SeedAnswer, seedsFor, whyFailed } from "./same/ask.ts";
export { askProbe, probeJudge } from "./same/kept.ts";
export { type Scored, scoreAll } from "./score.ts";
export { idleSlots } from "./scratch/kept.ts";
export { newScratchFolder, removeScratch } from "./scratch/prepare.ts";
