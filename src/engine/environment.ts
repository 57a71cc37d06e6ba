import { basename } from "node:path";
import type { Environment } from "../base/context.ts";
import type { Fork } from "../ledger/journal/history.ts";
import { type Surroundings, surroundingsOf } from "../workspace/environment.ts";
import type { Place } from "../workspace/place.ts";
import { folderOf } from "./find.ts";
import { tabLabel } from "./names.ts";
import type { Project } from "./project.ts";

export interface Identity {
  name: string;
  branch: string;
  port: number;
}

export const labelOf = ({ root }: Project, name: string): string => tabLabel(basename(root), name);

export const variablesOf = (project: Project, { name, branch, port }: Identity): Record<string, string> => ({
  BC_NAME: name,
  BC_BRANCH: branch,
  BC_ROOT: project.root,
  BC_PORT: String(port),
  BC_LABEL: labelOf(project, name),
});

export const placeAt = ({ root, repository }: Project, folder: string, isScratch = false): Place => ({
  folder,
  root,
  here: repository.here,
  checkouts: [root, ...repository.layout.worktrees.flatMap(({ path, bare }) => (bare ? [] : path))],
  isScratch,
});

export const surroundingsIn = (project: Project, fork: Fork): Promise<Surroundings> =>
  surroundingsOf(
    project,
    placeAt(project, folderOf(fork)),
    variablesOf(project, { ...fork.made, branch: fork.branch }),
  );

export const environmentIn = async (project: Project, fork: Fork): Promise<Environment> =>
  (await surroundingsIn(project, fork)).env;

/** How a fork appears in a task's answer. */
export const summaryOf = (project: Project, fork: Fork) => ({
  id: fork.id,
  name: fork.name,
  branch: fork.branch,
  path: fork.path,
  hypothesis: fork.made.hypothesis,
  group: fork.made.group,
  forked_from: fork.source,
  commit: fork.made.base,
  port: fork.made.port,
  label: labelOf(project, fork.name),
});

export type ForkSummary = ReturnType<typeof summaryOf>;
