// Putting the work of several forks in one, and ranking it against them: `bc:combine`, and `bc:race --combine`.

export { type Combined, combine } from "./combine.ts";
export { combineGainers } from "./gainers.ts";
