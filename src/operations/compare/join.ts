// `bc:compare --join`: one answer from the `--json` of several runners. It needs no repository, and runs nothing.
import { resolve } from "node:path";
import * as z from "zod/mini";
import type { Context } from "../../base/context.ts";
import { decode, MB, readWithin, tryJson } from "../../base/disk/decode.ts";
import { isFile } from "../../base/disk/files.ts";
import { BcError, usageError } from "../../base/errors.ts";
import { some } from "../../base/text/words.ts";
import type { Project } from "../../engine/project.ts";
import { isTest } from "../../judges/yardstick/files.ts";
import { auditFileSchema } from "../../ledger/schemas/audit.ts";
import { type Comparison, comparisonSchema } from "../../ledger/schemas/comparison.ts";
import { isMeasured } from "../../verdict/audited.ts";
import { decide } from "../../verdict/decide.ts";
import { joined } from "../../verdict/parts.ts";
import { risksIn } from "../../verdict/risks.ts";
import { missingParts } from "../../verdict/unchecked.ts";
import type { Ranked } from "../audit/index.ts";
import { describe } from "./compare.ts";
import { type Compared, gatherRanked } from "./gather.ts";

const FILE_LIMIT = 256 * MB;

const side = z.object({ name: z.string(), files: z.optional(z.string()), audit: auditFileSchema });

/** `sides` has the baseline first. */
const partSchema = z.object({
  index: z.int(),
  of: z.int(),
  command: z.string(),
  sides: z.array(side).check(z.minLength(2)),
});

const reportSchema = z.extend(comparisonSchema, { part: z.optional(partSchema) });

const failureSchema = z.object({ error: z.object({ message: z.string(), hint: z.optional(z.string()) }) });

type Report = z.infer<typeof reportSchema>;
type Part = z.infer<typeof partSchema>;

/** A part's answer carries its samples, from which the whole suite's is worked out. */
export function withPart(project: Project, ranked: Ranked, comparison: Comparison): Report {
  const { candidates, baseline } = ranked.variant?.shard ? gatherRanked(project, ranked) : {};
  const { has: [index] = [], of = 1 } = baseline?.audit.parts ?? {};
  if (!baseline || !candidates || !index) return comparison;
  const sides = [baseline, ...candidates].map(({ name, files, audit }) => ({ name, files, audit }));
  return { ...comparison, part: { index, of, command: ranked.command.replace(/ --shard \S+/, ""), sides } };
}

/** The report, or why there is none. The error of the only one is passed on as it is. */
function reportIn({ cwd }: Context, file: string, isOnly: boolean): Report | string {
  const path = resolve(cwd, file);
  if (!isFile(path)) return `${file} does not exist.`;
  const json = tryJson(decode(readWithin(path, FILE_LIMIT)));
  const report = reportSchema.safeParse(json).data;
  if (report && !report.partial) return report;
  const { message, hint = "" } = failureSchema.safeParse(json).data?.error ?? {};
  if (message && isOnly) throw new BcError("missing-part", message, hint);
  return message ? `${file} has no answer: ${message} ${hint}`.trim() : `${file} is not the output of rank --json.`;
}

/** What has to be the same in all parts of one run. */
const TRAITS: Record<string, (report: Report, part: Part) => unknown> = {
  "numbers of parts": (_, { of }) => of,
  commits: (_, { sides }) => sides.map(({ files }) => files),
  flags: ({ variant }) => ({ ...variant, shard: undefined }),
  panels: ({ panel }, { sides }) => [panel, sides[0]?.audit.agents.filter(isMeasured).map(({ agent }) => agent)],
};

function refuseStrangers(reports: (Report & { file: string })[]): void {
  const refuse = (why: string): never => {
    throw new BcError("different-runs", `${why} Nothing was joined.`, "Give each part of one rank --shard once.");
  };
  const [first] = reports as [Report & { file: string }];
  for (const report of reports) {
    const { file, part } = report;
    if (!part) refuse(`${file} is a whole answer, and not a part.`);
    const twin = reports.find((other) => other !== report && other.part?.index === part?.index);
    for (const [what, of] of Object.entries(TRAITS))
      if (JSON.stringify(of(report, part as Part)) !== JSON.stringify(of(first, first.part as Part)))
        refuse(`${first.file} and ${file} are from different ${what}.`);
    if (twin) refuse(`${file} and ${twin.file} are both part ${part?.index}.`);
  }
}

/** `missing` is the error for parts that are not there. One whole answer is taken as it is. */
export function joinReports(context: Context, files: string[]): { comparison: Comparison; missing?: BcError } {
  if (files.length === 0) throw usageError("--join needs the files that hold the parts' --json.", "");
  const read = files.map((file) => ({ file, report: reportIn(context, file, files.length === 1) }));
  const faults = read.flatMap(({ report }) => (typeof report === "string" ? report : []));
  const reports = read
    .flatMap(({ file, report }) => (typeof report === "string" ? [] : { ...report, file }))
    .sort((a, b) => (a.part?.index ?? 0) - (b.part?.index ?? 0));
  const failure = (...first: string[]): BcError =>
    new BcError("missing-part", [...first, ...faults].join("\n"), "Run what is missing again, then join them all.");
  const [first] = reports;
  if (!first) throw failure();
  if (files.length === 1 && !first.part) return { comparison: comparisonSchema.parse(first) };
  refuseStrangers(reports);

  const parts = reports.map(({ part }) => part as Part);
  const { sides, command } = first.part as Part;
  const [baseline, ...candidates] = sides.map(({ name }, n) => {
    const { diff = null, uncommitted = false } = (n > 0 && first.branches.find((one) => one.name === name)) || {};
    return { ...joined(parts.map((part) => part.sides[n] as Part["sides"][number])), diff, uncommitted } as Compared;
  }) as [Compared, ...Compared[]];
  const decision = decide(candidates, baseline);
  const asked = {
    command,
    failed: first.failed ?? [],
    group: first.group ?? undefined,
    variant: { ...first.variant, shard: undefined },
    inOrder: true,
    isQuestion: first.answer !== undefined,
    panelChange: first.panel_change,
  };
  const described = describe(decision, candidates, asked, context.now());
  const comparison = { ...described, risks: [...described.risks, ...risksIn(decision, isTest)] };
  const lacking = missingParts(baseline.audit);
  if (!lacking && faults.length > 0) context.report.warn(`Left out: ${some(faults)}`);
  return { comparison, missing: lacking ? failure(`Missing: ${lacking}, so this is no pass.`) : undefined };
}
