import { findFaults } from "./faults.ts";
import { refusal, step } from "./step.ts";

await step(async () => {
  const faults = await findFaults();
  if (faults.length === 0) return "Ready to release.";
  throw refusal(`${faults.join("\n")}\nNothing was released.`, "Mend that, then run the command again.");
});
