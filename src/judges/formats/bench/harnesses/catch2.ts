import { failed, type Harness, type Result, result, under } from "../harness.ts";

const TIME = String.raw`([\d.e+-]+) ([num]?s|m)`;
const HEADER = /^benchmark name\s+samples\s+iterations\s+(\S+)/;
const COUNTS = new RegExp(String.raw`^(.*?)\s+\d+\s+\d+\s+${TIME}$`);
const MEANS = new RegExp(String.raw`^(.*?)\s*${TIME}\s+${TIME}\s+${TIME}$`);
const RULE = /^-{20,}$/;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", quot: '"', apos: "'", amp: "&" };

const timed = (names: string[], value: unknown, unit?: string): Result =>
  result(names, value, unit === "m" ? "min" : unit);

/** A benchmark is a row of counts, a row of means and a row of deviations. A long name is wrapped over lines. */
class Console {
  private section: "title" | "table" | "other" = "other";
  private title: string[] = [];
  private name: string[] = [];
  private isAnalysed = true;
  private awaitsMean = false;
  private previous = "";

  take(line: string): Result | undefined {
    const third = HEADER.exec(line)?.[1];
    const previous = this.previous;
    this.previous = line;
    if (third) [this.section, this.isAnalysed] = ["table", third !== "mean"];
    else if (RULE.test(line) && previous === "") [this.section, this.title] = ["title", []];
    else if (RULE.test(line) && this.section === "title") this.section = "other";
    else if (this.section === "title") this.title.push(line.trim());
    else if (this.section === "table" && !RULE.test(line)) return this.row(line);
    return undefined;
  }

  private row(line: string): Result | undefined {
    const row = (this.awaitsMean ? MEANS : COUNTS).exec(line);
    const failure = /^(.*?)\s*Benchmark failed/.exec(line);
    const part = (row ?? failure)?.[1] ?? (/^\S/.test(line) ? line : "");
    if (part) this.name.push(part.trim());
    const names = under(this.title.join("/"), this.name.join(" "));
    const isDone = failure !== null || (row !== null && (this.awaitsMean || !this.isAnalysed));
    this.awaitsMean = !isDone && (this.awaitsMean || row !== null);
    if (isDone || (line === "" && !this.awaitsMean)) this.name = [];
    return isDone ? (row ? timed(names, row[2], row[3]) : failed(names)) : undefined;
  }
}

/** Catch2's mean, from its console or XML reporter. */
export const catch2: Harness = {
  name: "Catch2",
  *fromLines(lines) {
    const table = new Console();
    let [test, open] = ["", ""];
    for (const line of lines) {
      const [, tag, written = ""] = /<(TestCase|BenchmarkResults|mean|failed) \w+="([^"]*)"/.exec(line) ?? [];
      const value = written.replace(/&(\w+);/g, (entity, name: string) => ENTITIES[name] ?? entity);
      if (tag === "TestCase") test = value;
      else if (tag === "BenchmarkResults") open = value;
      else if (tag && open) yield timed(under(test, open), tag === "mean" ? value : null, "ns");
      const row = table.take(line);
      if (row) yield row;
    }
  },
};
