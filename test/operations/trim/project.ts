import { panel, repository } from "../../support/sandbox.ts";

/** Twelve lines with an unchanged one between each two, so that each edit is a hunk. */
export const source = (edits = {}) => Array.from({ length: 12 }, (_, n) => `${edits[n] ?? `line ${n}`}\n--\n`).join("");

/** The cost is 1000 less every "saves N". The gate fails where something "needs X" and nothing "gives X". */
const COST = `#!/bin/sh
cat src/* | awk '$1 == "saves" { saved += $2 } END { print "METRIC cost=" 1000 - saved }'
`;
const GATE = `#!/bin/sh
cat src/* test/* | awk '{ seen[$1 " " $2] } /needs / { wanted[$NF] } END { for (x in wanted) if (!(("gives " x) in seen)) exit 1 }'
`;

export const GATE_JUDGE = { name: "tests", run: "./gate", required: true };
export const COST_JUDGE = { name: "cost", run: "./cost", format: "metric", metric: "cost", samples: 1, noise: 0.1 };

export const project = (files = {}, judges = [GATE_JUDGE, COST_JUDGE], rest = {}) =>
  repository({
    "panels/default.yaml": panel(judges, rest),
    cost: COST,
    gate: GATE,
    "src/a": source(),
    "src/b": source(),
    "test/old": "nothing\n",
    ...files,
  });

export const rolesOf = ({ hunks }) =>
  Object.fromEntries(hunks.map(({ file, line, role }) => [line ? `${file}:${line}` : file, role]));
