// Running the judges on candidates in scratch checkouts, and recording their results: `bc:audit`.

export {
  type AuditRun,
  auditAll,
  auditCandidates,
  candidatesOf,
  checkAudits,
  chooseCandidates,
  withBaselines,
} from "./audit.ts";
export { importAudit } from "./import.ts";
export { judge, refuseWithoutModel, unjudgedError } from "./judge.ts";
export { type Scored, scoreAll } from "./score.ts";
export { newScratchFolder, removeScratch } from "./scratch.ts";
