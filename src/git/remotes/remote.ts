import { BcError, messageOf } from "../../base/errors.ts";
import { clientFor } from "../client.ts";
import type { Git } from "../git.ts";

/** Talks to a remote with the user's own credentials and transport settings, and never waits at a prompt. */
export async function talk(git: Git, remote: string, args: string[], signal: AbortSignal): Promise<string> {
  try {
    return await clientFor(git, signal).raw(args);
  } catch (error) {
    const message = `git ${args[0]} with ${remote} failed:\n${messageOf(error)}`;
    throw new BcError("remote", message, "Check the remote and your access to it, then run the command again.");
  }
}

export const withoutLogin = (url: string): string => url.replace(/^(https?:\/\/)[^/]*@/, "$1");

export const listRemotes = (git: Git): Promise<string[]> => git.lines(["remote"]);

/** Full ref name → commit. */
export async function listRemoteRefs(git: Git, remote: string, signal: AbortSignal): Promise<Map<string, string>> {
  const listed = await talk(git, remote, ["ls-remote", "--refs", "--", remote, "refs/heads/*", "refs/bc/*"], signal);
  return new Map(
    listed
      .split("\n")
      .filter(Boolean)
      .map((line) => line.split("\t").reverse() as [string, string]),
  );
}

/** Keeps a command line within the system's limit. */
function* batches(refspecs: string[]): Generator<string[]> {
  for (let at = 0; at < refspecs.length; at += 500) yield refspecs.slice(at, at + 500);
}

export async function fetchRefs(git: Git, remote: string, refspecs: string[], signal: AbortSignal): Promise<void> {
  const options = ["--no-tags", "--no-prune", "--no-recurse-submodules", "--no-write-fetch-head", "--refmap="];
  for (const batch of batches(refspecs)) await talk(git, remote, ["fetch", ...options, "--", remote, ...batch], signal);
}

/** Never forced: the remote refuses anything but a fast-forward. */
export async function pushRefs(git: Git, remote: string, refspecs: string[], signal: AbortSignal): Promise<void> {
  const options = ["--no-follow-tags", "--recurse-submodules=no"];
  for (const batch of batches(refspecs)) await talk(git, remote, ["push", ...options, "--", remote, ...batch], signal);
}
