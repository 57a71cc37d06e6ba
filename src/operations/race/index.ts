// Running commands or coding agents in forks of their own, round after round: `bc:race` and `bc:agents`.
// For a single run in a fork that exists, call `readyWorker` before changing anything, then `runInFork`.

export { type Raced, race } from "./race.ts";
export type { Rehearsal } from "./rehearsal.ts";
export type { Attempt, Spending } from "./results.ts";
export { runInFork } from "./workers/in-fork.ts";
export { type AgentListing, type AgentRecord, listAgents } from "./workers/records.ts";
export { readyWorker } from "./workers/worker.ts";
