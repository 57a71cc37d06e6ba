// How each fork stands, and what is running in it: `bc:status`.

export { type Running, runningNow } from "./running.ts";
export { type ForkStatusRow, type Status, statusOf } from "./status.ts";
