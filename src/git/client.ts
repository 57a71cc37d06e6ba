import { type SimpleGit, simpleGit } from "simple-git";
import type { Git } from "./git.ts";

/** simple-git in git's folder, with the user's own settings. It never waits at a prompt, and any exit but 0 rejects. */
export function clientFor(git: Git, signal: AbortSignal, config: string[] = []): SimpleGit {
  const env = { GIT_TERMINAL_PROMPT: "0", ...git.env };
  return simpleGit({
    baseDir: git.cwd,
    abort: signal,
    config,
    // These guards are for variables from strangers; this environment is the user's own.
    allowEnvironment: Object.keys(env),
    unsafe: { allowUnsafeConfigEnvCount: true },
    errors: (error, { exitCode, stdErr, stdOut }) => {
      if (exitCode === 0) return error;
      const said = Buffer.concat([...stdErr, ...stdOut]).toString();
      return Buffer.from(said.trim() || `exit ${exitCode}`);
    },
  }).env(env);
}
