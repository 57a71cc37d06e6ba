import { join } from "node:path";
import { exists } from "../base/files.ts";
import type { Git } from "./git.ts";

async function listSubmodules(git: Git): Promise<{ name: string; path: string }[]> {
  if (!exists(join(git.cwd, ".gitmodules"))) return [];
  const listed = await git.find(["config", "-z", "--file", ".gitmodules", "--get-regexp", "^submodule\\..*\\.path$"]);
  return (listed?.split("\0").filter(Boolean) ?? [])
    .map((record) => {
      const [key = "", path = ""] = record.split("\n");
      return { name: key.slice("submodule.".length, -".path".length), path };
    })
    .filter(({ path }) => exists(join(git.cwd, path)));
}

/**
 * Checks out submodules, nested ones too. Each is cloned from the first of the `donors` checkouts that has its commit:
 * that needs no network, and brings commits that were never pushed.
 */
export async function initSubmodules(git: Git, donors: string[]): Promise<void> {
  for (const { name, path } of await listSubmodules(git)) {
    const copies = donors.map((donor) => join(donor, path)).filter((copy) => exists(join(copy, ".git")));
    const inner = git.at(join(git.cwd, path));
    const update = ["submodule", "--quiet", "update", "--checkout"];
    const commit = await git.find(["rev-parse", "--verify", `:${path}`]);
    const holders = await Promise.all(copies.map((copy) => git.at(copy).find(["cat-file", "-e", `${commit}`])));
    const copy = copies.find((_, n) => holders[n] !== undefined);
    let done = false;
    if (copy) {
      const local = [`submodule.${name}.url=${copy}`, `submodule.${name}.active=true`, "protocol.file.allow=always"];
      done = (await git.withConfig(...local).find([...update, "--", path])) !== undefined;
      const url = await git.at(copy).find(["config", "--get", "remote.origin.url"]);
      if (url && exists(join(inner.cwd, ".git"))) await inner.run(["config", "remote.origin.url", url]);
    }
    if (!done) await git.run([...update, "--init", "--", path]);
    await initSubmodules(inner, copies);
  }
}

/** Gives a checkout's submodules the commits that `tree` records and only `donor` has. Returns the submodules it moves. */
export async function fetchSubmoduleCommits(git: Git, tree: string, donor: string): Promise<string[]> {
  const moved: string[] = [];
  for (const { path } of await listSubmodules(git)) {
    const [wanted, present] = await Promise.all(
      [`${tree}:${path}`, `:${path}`].map((name) => git.find(["rev-parse", "--verify", name])),
    );
    if (!wanted || wanted === present || ![git.cwd, donor].every((folder) => exists(join(folder, path, ".git"))))
      continue;
    const inner = git.at(join(git.cwd, path)).withConfig("protocol.file.allow=always");
    await inner.attempt([
      "fetch",
      "--quiet",
      "--no-tags",
      "--no-write-fetch-head",
      join(donor, path),
      `${wanted}:refs/bc/commits/${wanted}`,
    ]);
    moved.push(path);
  }
  return moved;
}
