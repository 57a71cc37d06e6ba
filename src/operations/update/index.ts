// Bringing a target's new commits into its forks: `bc:update`.

export { type Updated, type UpdatedFork, update } from "./update.ts";
