import { quote } from "../../base/text/words.ts";
import type { AuditFile } from "../../ledger/schemas/audit.ts";
import type { HoldRule } from "./rule.ts";

type Catch = Pick<NonNullable<AuditFile["probes"]>[number], "file" | "difference" | "seed">;

/** The script that puts a kept probe into a checkout, builds it and runs it. */
export const runnerOf = (probe: string): string => probe.replace(/files\/[^/]+$/, "run.sh");

export const caughtMessage = (name: string, { file, difference, seed }: Catch): string =>
  `${name} answers differently from its baseline: ${difference}. The probe is ${file}. To see it, run on each side:  BC_SEED=${seed} sh ${quote(runnerOf(file))}`;

/** A challenge's probe got another answer from these files. */
export const behaviour: HoldRule = ({ name, audit }) =>
  (audit.probes ?? [])
    .filter(({ difference }) => difference)
    .map((probe) => ({ kind: "behaviour", message: caughtMessage(name, probe) }));
