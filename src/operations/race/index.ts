// Running commands or coding agents in forks of their own, round after round: `bc:race`.

export { type Raced, race } from "./race.ts";
