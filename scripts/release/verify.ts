import { remoteUrl, requireRelease } from "./repository.ts";
import { refusal, step } from "./step.ts";
import { tryPackage } from "./trial.ts";

await step(async () => {
  const tag = await requireRelease();
  const version = await tryPackage(await remoteUrl(), tag);
  if (`v${version}` !== tag)
    throw refusal(`The package made from ${tag} says it is ${version}.`, "Commit a fix, and release that.");
  return `The package made from ${tag} forks, audits and merges.`;
});
