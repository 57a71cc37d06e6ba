import { group, panel } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";
import { rank } from "./rank.ts";

export default defineTask({
  description: "A step of bc:ship: compare the audited forks",
  step: "before",
  flags: { group, panel },
  depends: "_audit",
  run: rank,
  view: () => "",
});
