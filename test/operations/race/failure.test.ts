import { expect, test } from "vitest";
import { claude } from "../../../src/operations/race/presets/claude.ts";
import { failureOf } from "../../../src/operations/race/workers/failure.ts";

const failure = (account, lines, stopped = null) =>
  failureOf(claude, { finished: false, denied: [], ...account }, lines, { code: 1, ms: 0, stopped }, 5000);

test("a failure that only plain lines tell of is named, with the line that tells", () => {
  expect(failure({}, ["Set an API key.", "Then try again."])).toBe(
    "Not logged in (run: claude auth login): Set an API key",
  );
  expect(failure({ doing: "Edit a" }, ["Got 429, retrying"], "timeout")).toBe("Timed out after 5 s. Rate limited");
});

test("a warning or a stack trace does not give a failure the wrong name", () => {
  expect(failure({ doing: "Edit a" }, ["Two API keys are set"], "timeout")).toBe("Timed out after 5 s");
  expect(failure({}, ["    at run (cli.js:429:401)", "Crashed"])).toBe("claude failed with exit 1: Crashed");
});
