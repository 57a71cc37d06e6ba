import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

// test/slow needs the package registry, toolchains, a browser or minutes of time, so it runs only when asked for.
const slow = process.env.SLOW === "1";

/** With no record of earlier runs vitest starts the largest files first, and these short ones take the longest. */
const LONGEST = [/slow\/(kills\/(merge|undo)|model|agents|release)\.test/, /slow\/kills\//, /./];

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const rank = ({ moduleId }: TestSpecification) => LONGEST.findIndex((pattern) => pattern.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    include: [slow ? "test/slow/**/*.test.ts" : "test/**/*.test.ts"],
    exclude: slow ? [] : ["test/slow/**"],
    tags: [{ name: "long", description: "A scenario of many steps, which npm test leaves to test:slow" }],
    globalSetup: "test/support/build.ts",
    testTimeout: slow ? 2_400_000 : 300_000,
    hookTimeout: slow ? 900_000 : 300_000,
    // Slow tests often wait for the registry, and one more worker keeps the cores busy meanwhile.
    maxWorkers: availableParallelism() + (slow ? 1 : 0),
    // Tests keep their state in temporary folders, so the files of one worker can share its modules and its host.
    isolate: false,
    sequence: { sequencer: LongestFirst },
  },
});
