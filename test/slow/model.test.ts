import { test } from "vitest";
import { checkModel } from "../support/model.ts";

test("longer random sequences lose no content, and keep the record in step with git", () => checkModel(11, 10, 40));
