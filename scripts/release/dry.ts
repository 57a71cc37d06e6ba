import { release } from "./semantic.ts";
import { step } from "./step.ts";

await step(async () => {
  const next = await release({ dryRun: true });
  return next ? `Would release ${next.gitTag} (${next.type}). Nothing was changed.` : "There is nothing to release.";
});
