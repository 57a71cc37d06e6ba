import { describe, expect, test } from "vitest";
import { OPERATIONS, sweep } from "../support/kills.ts";

describe.each(["before", "after"])("SIGKILL %s every git call of", (when) => {
  test.each(Object.keys(OPERATIONS))("%s loses nothing", async (name) => {
    expect(await sweep(name, when)).toBeGreaterThan(5);
  });
});
