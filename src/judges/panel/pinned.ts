import picomatch from "picomatch";

/** A pattern is a glob from the repository's top; one that names a folder takes everything in it. */
export function pinnedMatcher(patterns: string[]): (path: string) => boolean {
  const globs = (list: string[]): string[] =>
    list.map((glob) => glob.replace(/^!?\.?\/|^!|\/+$/g, "")).flatMap((glob) => (glob ? [glob, `${glob}/**`] : []));
  const wanted = globs(patterns.filter((pattern) => !pattern.startsWith("!")));
  const ignore = globs(patterns.filter((pattern) => pattern.startsWith("!")));
  if (wanted.length === 0) return () => false;
  const matches = picomatch(wanted, { dot: true, ignore });
  return (path) => matches(path);
}
