// A candidate's commit with some files as another commit has them.
import type { PinnedPanel } from "../../../engine/panels.ts";
import { toolCommit } from "../../../git/commits.ts";
import type { Git } from "../../../git/git.ts";
import { type Replacement, replacementsFrom, storeText, withReplacements } from "../../../git/replace.ts";
import { editTree, readBlobs } from "../../../git/trees.ts";
import { wordsOf } from "../../../judges/panel/panel.ts";
import {
  holdsBenchmarks,
  isBenchmark,
  isInstruction,
  isRunnerConfig,
  isTest,
} from "../../../judges/yardstick/files.ts";
import { hasRecipes, isManifest, type Runs, restoreManifest } from "../../../judges/yardstick/manifests.ts";
import { isLockfile, namesTools, withToolsOf } from "../../../judges/yardstick/tools.ts";

const textOf = async (git: Git, id: string): Promise<string> => String((await readBlobs(git, [id]))[0]);

/** The manifests among `all` whose yardstick differs, each with only that part replaced. */
async function inManifests(git: Git, all: Replacement[], runs: Runs): Promise<Replacement[]> {
  const restored: Replacement[] = [];
  for (const { path, present, wanted } of all) {
    // Recipes stand by themselves, so they can go where there is no such file. Scripts need their package.
    const entry = present ?? (hasRecipes(path) ? wanted : undefined);
    // A new .npmrc can change how every script runs.
    if (!isManifest(path) || !entry || !(wanted || path.endsWith(".npmrc"))) continue;
    const now = present ? await textOf(git, present.id) : "";
    const text = restoreManifest(path, wanted ? await textOf(git, wanted.id) : "", now, runs);
    if (text !== now) restored.push({ path, present, wanted: { ...entry, id: await storeText(git, text) } });
  }
  return restored;
}

export async function withBenchmarksOf(git: Git, commit: string, from: string): Promise<string> {
  const all = await replacementsFrom(git, commit, from);
  const files: Replacement[] = [];
  for (const one of all) {
    const { path, wanted } = one;
    const isInTests =
      wanted && isTest(path) && /\.(go|py)$/.test(path) && holdsBenchmarks(await textOf(git, wanted.id));
    if (isBenchmark(path) || isInTests) files.push(one);
  }
  const manifests = await inManifests(
    git,
    all.filter((one) => !files.includes(one)),
    isBenchmark,
  );
  const taken = await withReplacements(git, commit, [...files, ...manifests], "Take the benchmarks of another commit");
  return files.some(({ present }) => !present) ? withHarnessOf(git, taken, from) : taken;
}

async function withHarnessOf(git: Git, commit: string, from: string): Promise<string> {
  const all = await replacementsFrom(git, commit, from);
  const manifests: Replacement[] = [];
  for (const { path, present, wanted } of all) {
    if (!namesTools(path) || !present || !wanted) continue;
    const own = await textOf(git, present.id);
    const text = withToolsOf(path, await textOf(git, wanted.id), own);
    if (text === undefined) return commit;
    if (text !== own) manifests.push({ path, present, wanted: { ...present, id: await storeText(git, text) } });
  }
  const lockfiles = manifests.length > 0 ? all.filter(({ path }) => isLockfile(path)) : [];
  return withReplacements(git, commit, [...manifests, ...lockfiles], "Take the harness of another commit");
}

/** What the judges get: the source branch's pinned files, and with `--bench-from` that commit's benchmarks. */
export async function asJudged(git: Git, panel: PinnedPanel, commit: string, pinsFrom: string | null): Promise<string> {
  let judged = commit;
  if (pinsFrom && (await panel.pinsOf(commit)) !== (await panel.pinsOf(pinsFrom))) {
    const tree = await editTree(git, commit, await panel.pinnedIn(commit), await panel.pinnedIn(pinsFrom));
    judged = await toolCommit(git, tree, [commit], "Take pinned files from the source branch");
  }
  const from = panel.variant?.bench_from;
  return from ? withBenchmarksOf(git, judged, from) : judged;
}

/**
 * The files in which a commit's yardstick differs from that of `from`, and a function that makes a commit with the old one.
 * A new test changes no yardstick, but goes when the old one is used, since it may need the new helpers.
 */
export async function withYardstickOf(git: Git, panel: PinnedPanel, commit: string, from: string) {
  const words = wordsOf(panel);
  const runs: Runs = (name) => words.has(name) || isTest(name) || isBenchmark(name) || RUNNERS.test(name);
  const all = (await replacementsFrom(git, commit, await asJudged(git, panel, from, null))).filter(
    ({ path }) => !panel.isPinned(path),
  );
  const files = all.filter(({ path }) => isTest(path) || isBenchmark(path) || isRunnerConfig(path));
  const manifests = await inManifests(
    git,
    all.filter((one) => !files.includes(one)),
    runs,
  );
  const changed = [...files.filter(({ path, wanted }) => wanted || isRunnerConfig(path)), ...manifests];
  return {
    changed: changed.map(({ path }) => path),
    restore: () => withReplacements(git, commit, [...files, ...manifests], "Take the yardstick of the baseline"),
  };
}

/** Keys under which a manifest configures a runner. */
const RUNNERS = /^(jest|mocha|ava|tap|pytest|tox|coverage|doctest)$/;

export async function withInstructionsOf(git: Git, commit: string, from: string): Promise<string> {
  const files = (await replacementsFrom(git, commit, from)).filter(({ path }) => isInstruction(path));
  return withReplacements(git, commit, files, "Take agents' instructions from the source branch");
}
