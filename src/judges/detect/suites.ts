// A project's benchmarks, as judges.
import { join } from "node:path";
import type { Found, OtherWay, Way } from "../panel/template.ts";
import { buildOf } from "./checks.ts";
import { type Command, callIn, inFolder, inTurn } from "./command.ts";
import { installBefore, workspaceBuild } from "./languages/javascript.ts";
import { cargoBenchmarks } from "./languages/rust.ts";
import { buildOfProgram } from "./likely.ts";
import type { Offered } from "./offered.ts";
import { shortened } from "./short.ts";

/** A recipe that only calls `cargo bench`, with options that suit any harness. */
const CARGO_BENCH =
  /^cargo (?:\+\S+ )?bench(?: --workspace| --all)?((?: --all-features| --locked| --features[= ]\S+)*)$/;

export async function suitesOf({ source, own, usual }: Offered): Promise<[string, Command][]> {
  const scripts = own.map(({ benchmarks = {} }) => benchmarks).find((all) => Object.keys(all).length > 0);
  const cargo = scripts?.bench?.isPlain ? CARGO_BENCH.exec(scripts.bench.steps[0]?.words.join(" ") ?? "") : null;
  if (scripts) return Object.entries({ ...scripts, ...(cargo && (await cargoBenchmarks(source, cargo[1]))) });
  return usual.flatMap(({ benchmarks = {} }) => Object.entries(benchmarks));
}

/** The build to try for a benchmark that fails without one. Cargo and Go build what their own benchmarks need. */
async function lastResort({ source, workspace, own, usual }: Offered, { run, steps }: Command) {
  if (steps.some((step) => callIn(step, ["cargo", "go", "pytest"]))) return undefined;
  const outer = workspace && (await workspaceBuild(workspace));
  if (workspace && outer) return inFolder(workspace.folder, outer);
  // Elsewhere than in C, the default target may do anything.
  const isC = source.files.some((file) => /\.(c|cc|cpp|cxx)$/.test(file));
  const builds = [...own, ...usual].flatMap(({ build }) => (build && (isC || build !== "make") ? build : []));
  const folder = /(?:^|\s)(?:\.\/)?((?:cmake-)?_?build[\w.-]*|out)\//.exec(run)?.[1];
  const inFolderNamed =
    folder && builds.find((one) => one.includes(" -B build "))?.replace(/(-B|--build) build /g, `$1 ${folder} `);
  const fitting = builds.find((one) => one.startsWith("cargo") && run.includes("target/"));
  const build =
    inFolderNamed || fitting || (builds.find((one) => one !== "make") ?? builds[0]) || (await workspaceBuild(source));
  return build && inFolder(source.folder, build);
}

/** Short runs, then the command as it was written; and both again after a build, if none was seen to be needed. */
export async function waysToMeasure(offered: Offered, command: Command): Promise<Way & { otherwise: OtherWay[] }> {
  if (command.afterBuild) {
    const { otherwise, ...first } = await waysToMeasure(offered, command.afterBuild);
    const { otherwise: rest, ...whole } = await waysToMeasure(offered, { ...command, afterBuild: undefined });
    return { ...first, otherwise: [...otherwise, { when: "no-result", ...whole }, ...rest] };
  }
  const { source } = offered;
  const install = await installBefore(source, command);
  const own = command.build ? undefined : buildOfProgram(offered, command.steps[0]?.words[0] ?? "");
  const needed = own ? inFolder(source.folder, own) : await buildOf(offered, command, /bench|perf/i);
  const before = (build: string | undefined): string | undefined =>
    inTurn(build, install && inFolder(source.folder, install));
  const spare = needed ? undefined : await lastResort(offered, command);
  const runs = [...new Set([await shortened(source, command), command.bare ?? command.run])];
  const [first, ...others] = [before(needed), ...(spare ? [before(spare)] : [])].flatMap((build) =>
    runs.map((run): Way => ({ run: inFolder(source.folder, run), build, format: "bench" })),
  );
  return { ...(first as Way), otherwise: others.map((way) => ({ when: "no-result", ...way })) };
}

/** A recipe that needs a missing tool gives way to the language's own command, where there is just one. */
export async function suiteOf(offered: Offered, name: string, command: Command): Promise<Found> {
  const { source, usual } = offered;
  const ways = await waysToMeasure(offered, command);
  const [other, ...more] = usual.flatMap(({ benchmarks = {} }) => Object.values(benchmarks));
  if (name === "bench" && other && other !== command && more.length === 0 && other.run !== command.run) {
    const { otherwise, ...way } = await waysToMeasure(offered, other);
    ways.otherwise.push({ when: "missing-tool", ...way }, ...otherwise);
  }
  return { name, from: join(source.folder, command.from), ...ways };
}
