import { expect, test } from "vitest";
import { OPERATIONS, sweep } from "../support/kills.ts";

test.each(Object.keys(OPERATIONS))("SIGKILL before or after any git call of %s loses nothing", async (name) => {
  expect(await sweep(name)).toBeGreaterThan(2);
});
