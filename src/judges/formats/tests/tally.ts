import { noResult, type Output, type Reading, type Tests, Unreadable } from "../reading.ts";

const KEPT_NAMES = 100;

export const noTests = (): Tests => ({ passed: 0, failed: 0, skipped: 0, failed_names: [] });

export function addFailure(tests: Tests, name: string, howMany = 1): void {
  tests.failed += howMany;
  if (tests.failed_names.length < KEPT_NAMES) tests.failed_names.push(name);
}

/** Adds `more` to `tests`, with `prefix` before the names of its failures. */
export function addTests(tests: Tests, more: Tests, prefix = ""): void {
  tests.passed += more.passed;
  tests.failed += more.failed;
  tests.skipped += more.skipped;
  for (const name of more.failed_names) addFailure(tests, prefix + name, 0);
}

/** The share passed. Skipped and to-do tests count neither way. */
export function readTests(tests: Tests, output: Output): Reading {
  const { code } = output;
  const { passed, failed, skipped, failed_names } = tests;
  if (passed + failed === 0) throw noResult("ran no test", output);
  if (code !== 0 && failed === 0) throw new Unreadable(`exited with ${code} after reporting only passes`);
  return {
    values: [(100 * passed) / (passed + failed)],
    passed: failed === 0,
    summary: `${passed}/${passed + failed} passed${skipped > 0 ? `, ${skipped} skipped` : ""}`,
    tests,
    weaknesses: failed_names.map((name) => `failed: ${name}`),
  };
}
