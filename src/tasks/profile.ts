import { policyFrom } from "../engine/policy.ts";
import { profile, saveProfile } from "../operations/profile/index.ts";
import { browserCodeOf } from "../operations/report/index.ts";
import { FLAME_OPENING, renderFlames } from "../views/profile/page.ts";
import { renderSpeedscope, SPEEDSCOPE_OPENING } from "../views/profile/speedscope.ts";
import { renderProfiled } from "../views/profile/terminal.ts";
import { measuring, panel, text } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

const { bench, only } = measuring;

export default defineTask({
  description: "Show the functions in which a benchmark spends its time",
  details: ["With a change to compare, it also shows which got faster or slower. It leaves the checkout alone."],
  args: { ref: text("ref", "A fork, branch or commit; by default this checkout as it is", "forks") },
  flags: {
    base: text("ref", "The baseline; by default the common ancestor with the default branch", "forks"),
    bench,
    only,
    out: text("file", "Write a flame graph as a web page, or with a .json name for speedscope"),
    panel,
  },
  async run({ ref = ".", out, ...options }, session) {
    const project = await session.project();
    const isJson = /\.json$/i.test(out ?? "");
    const save = out ? saveProfile(project.cwd, out, isJson ? SPEEDSCOPE_OPENING : FLAME_OPENING) : undefined;
    const found = await profile(project, ref, { ...options, policy: policyFrom(options) });
    const path = save?.(isJson ? renderSpeedscope(found) : renderFlames(found, browserCodeOf(session.hub, "flames")));
    return { ...found, path: path ?? null };
  },
  view: (profiled, style) => renderProfiled(profiled, style),
  json: ({ stacks, baseStacks, ...rest }) => rest,
});
