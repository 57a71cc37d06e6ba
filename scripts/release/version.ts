import { release } from "./semantic.ts";
import { step } from "./step.ts";

await step(async () => {
  const made = await release({ dryRun: false });
  return made ? `Tagged ${made.gitTag}.` : "There is nothing to release.";
});
