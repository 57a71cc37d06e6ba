import { anyCase, anything, asText } from "../../../../base/disk/lenient.ts";
import { quote } from "../../../../base/text/words.ts";
import { goalOf } from "../../input/direction.ts";
import { cargoTargetIn, failed, type Harness, type Result, result } from "../harness.ts";

const NAME = /^test (.+?)\s+\.\.\.(?: |$)(.*)/;
const VALUE = /(?:^|\s)bench:\s+([\d,.]+) (\S+) \(\+\/-/;

const event = anyCase({ type: anything, name: asText, median: anything, deviation: anything });

/** `cargo bench` with Rust's own harness, and those that print as it does. A log may split a line. */
export const libtest: Harness = {
  name: "cargo bench",
  needsOwnCore: true,
  fromJson(line) {
    const { type, name, median, deviation } = event.parse(line);
    return type === "bench" && deviation !== undefined ? [result(name, median, "ns")] : [];
  },
  *fromLines(lines) {
    const rows: [program: number, row: Result][] = [];
    // Cargo names each program on stderr, and each starts its output with a count.
    const targets: string[] = [];
    let [open, isBench, programs] = ["", false, 0];
    for (const line of lines) {
      const target = cargoTargetIn(line);
      if (target) targets.push(target);
      if (/^running \d+ tests?$/.test(line)) programs++;
      const [, name = open, rest = line] = NAME.exec(line) ?? [];
      const [, value, unit] = (name && VALUE.exec(rest)) || [];
      if (value) rows.push([programs - 1, result(name, value, unit, goalOf(unit) ?? "lower")]);
      if (name && rest === "FAILED") rows.push([programs - 1, failed(name)]);
      isBench ||= value !== undefined;
      open = value || rest === "FAILED" ? "" : name;
    }
    for (const [program, row] of isBench ? rows : [])
      yield { ...row, place: targets.length === programs ? targets[program] : undefined, loose: true };
  },
  // Only its own harness, which a stable compiler runs only when it is told to, takes several names.
  only: (run, names) =>
    /^RUSTC_BOOTSTRAP=1 cargo bench (?!.*-- )/.test(`${run} `)
      ? `${run} -- --exact ${names.map(quote).join(" ")}`
      : undefined,
};
