// A project with no lockfile works with the versions that its user has installed, and may not with today's newest.
import { join } from "node:path";
import { exists } from "../../base/disk/files.ts";
import { digest } from "../../base/ids.ts";
import { quote } from "../../base/text/words.ts";
import type { Install } from "../install.ts";
import { textIn } from "../manifests.ts";
import type { Place } from "../place.ts";
import { isFromRegistry, NPM_RECORD } from "./plain-install.ts";

const UNLOCKED = "npm install --no-package-lock";

/** The install, with npm's record of the main checkout's as its lockfile. npm still follows a manifest that asks for more. */
export function withUsersVersions(step: Install, { root, isScratch }: Place): Install {
  const record = join(root, NPM_RECORD);
  if (!isScratch || !step.command.startsWith(UNLOCKED) || !exists(record) || !isFromRegistry(root)) return step;
  return {
    ...step,
    command: step.command.replace(
      UNLOCKED,
      () => `cp ${quote(record)} package-lock.json && npm install --package-lock --no-save`,
    ),
    removeAfter: "package-lock.json",
    versions: digest(textIn(root, NPM_RECORD)),
  };
}
