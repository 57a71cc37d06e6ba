import { join } from "node:path";
import { BcError } from "../../base/errors.ts";
import type { Project } from "../../engine/project.ts";
import { type Hub, hasTasks, remoteHubOf, TASKS } from "./hub.ts";
import { withHub } from "./hub-source.ts";
import { VENDORED, vendor, vendoredFrom } from "./vendor-files.ts";

const NAME_ONE = "mise run bc:init --vendor --hub <url or path>";

/** A vendored copy has nothing newer to give, so it goes back to where it came from, if that is still there. */
function earlierSource({ root, report }: Project): string | undefined {
  const source = vendoredFrom(root);
  if (source && (remoteHubOf(source) || hasTasks(join(source, TASKS)))) {
    report.info(`Updating the vendored copy from ${source}`);
    return source;
  }
  report.warn(
    `The vendored copy was left as it is: the mise-bc that it came from was not found. Name one:  ${NAME_ONE}`,
  );
  return undefined;
}

/** Makes or updates the repository's vendored copy. Gives its folder. */
export async function initVendor(project: Project, running: Hub, named: string | undefined): Promise<string> {
  const { root } = project;
  const source = named ?? (running.isVendored && running.home === root ? earlierSource(project) : running.home);
  if (source === undefined) return VENDORED;
  const copy = (hub: Hub): void => {
    if (hub.home === root) {
      const hint = `In the repository that should get the copy, run:  ${NAME_ONE}`;
      throw new BcError("bad-hub", "That copy of mise-bc is this repository itself. Nothing was changed.", hint);
    }
    vendor(root, hub, remoteHubOf(source) ? source : hub.home);
  };
  if (source === running.home) copy(running);
  else await withHub(project, project.git, source, copy);
  return VENDORED;
}
