// The history as nodes: `bc:timeline`, and what the dashboard draws.

export { type Timeline, timelineOf } from "./timeline.ts";
