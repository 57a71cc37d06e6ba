import { join } from "node:path";
import { writeAtomic } from "../../base/disk/files.ts";
import { usageError } from "../../base/errors.ts";
import type { Project } from "../../engine/project.ts";
import { originOf } from "../../git/remotes/clone.ts";
import { publishedAs } from "../../git/remotes/published.ts";
import { withoutLogin } from "../../git/remotes/remote.ts";
import { detect } from "../../judges/detect/index.ts";
import { panelFile } from "../../judges/panel/panel.ts";
import { panelTemplate } from "../../judges/panel/template.ts";
import { type Hub, includeFor, remoteHubOf } from "./hub.ts";
import { includesHub, type Spoke, setHubInclude } from "./include.ts";
import { setOutside } from "./outside.ts";
import { type SkillFile, writeSkill } from "./skill.ts";
import { initVendor } from "./vendor.ts";

export interface InitOptions {
  hub?: string;
  vendor?: boolean;
  outside?: boolean;
  skill?: boolean;
  panel?: string;
  /** The task was started by mise, which thus finds the tasks already. */
  throughMise: boolean;
}

export interface Initialised {
  panel: string;
  panel_written: boolean;
  /** The judges written into it. */
  judges: string[];
  config: string | null;
  include: string | null;
  vendored: string | null;
  /** With `--outside`, where new forks go. */
  worktree_dir: string | null;
  skills: SkillFile[];
}

/** No such command exists, so a panel that nobody has filled in records no score. */
const PLACEHOLDER = {
  name: "tests",
  run: "put-your-test-command-here",
  from: "no file: replace it",
};

/** A clone that is just as its origin has it is included by that URL, which works on everyone's machine. */
async function addressOf({ git, report }: Project, { home }: Hub, origin: string | undefined): Promise<string> {
  // The include is committed, so a token in the URL stays out of it.
  const url = origin && remoteHubOf(withoutLogin(origin))?.url;
  const published = url ? await publishedAs(git.at(home)) : undefined;
  if (published && "ref" in published) return `${url}#${published.ref}`;
  if (published) report.warn(`mise-bc is included by its path, and not as ${url}: ${published.why}.`);
  return home;
}

/** Writes the detected panel unless there is one, and makes the tasks available to the repository. */
export async function init(project: Project, running: Hub, options: InitOptions): Promise<Initialised> {
  const { root, env, report } = project;
  const name = options.panel ?? project.settings.panel ?? "default";
  if (!/^[\p{L}\p{N}_][^/]*$/u.test(name))
    throw usageError(`"${name}" is not a valid name for a panel.`, "Use a plain name, such as default.");
  // Under a git:: include, the running copy is mise's clone of it.
  const origin = await originOf(project.git.at(running.home));
  const hubUrls = [options.hub, origin].flatMap((url) => (url && remoteHubOf(url)?.url) || []);
  const spoke: Spoke = { root, env, report, hubUrls };
  const vendored = options.vendor ? await initVendor(project, running, options.hub) : null;
  const isCovered = options.throughMise || running.isVendored || running.home === root || includesHub(spoke);
  const include =
    options.vendor || (!options.hub && isCovered)
      ? null
      : includeFor(project, root, options.hub ?? (await addressOf(project, running, origin)));
  const included = include || vendored ? setHubInclude(spoke, include) : null;
  const outside = options.outside ? setOutside(project) : undefined;
  const config = included ?? outside?.config ?? null;
  if (include?.includes("/_npx/"))
    report.warn("The include points into npx's cache, which npm may clear. --vendor or --hub <url> lasts.");

  const existing = panelFile(root, name);
  const { judges, leftOut, untested } = existing
    ? { judges: [], leftOut: [], untested: [] }
    : await detect(project.git.at(root), env);
  for (const sentence of leftOut) report.warn(sentence);
  const panel = existing ?? `panels/${name}.yaml`;
  if (!existing)
    writeAtomic(
      join(root, panel),
      panelTemplate(name, { judges: judges.length > 0 ? judges : [PLACEHOLDER], leftOut, untested }),
    );
  return {
    panel,
    panel_written: !existing,
    judges: judges.map(({ run }) => run),
    config,
    include,
    vendored,
    worktree_dir: outside?.worktree_dir ?? null,
    skills: options.skill ? writeSkill(root) : [],
  };
}
