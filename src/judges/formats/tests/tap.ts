import { Parser, type Result } from "tap-parser";
import { type Format, type Tests, Unreadable } from "../reading.ts";
import { addFailure, addTests, noTests, readTests } from "./tally.ts";

/** The lines that mean something: logs and comments are left out, since the parser is slow on them. */
const TAP_LINE =
  /^([ \t]*)(?:(not ok|ok|bail out!|tap version)(?=\s|$).*|1\.\.\d.*|# Subtest.*|\}|---|\.\.\.|type: 'suite')$/gim;
const SPELLING: Record<string, string> = { "bail out!": "Bail out!", "tap version": "TAP version" };

function* linesIn(text: string): Generator<string> {
  let diagnostics: string | undefined;
  for (const [written, indent = "", word = ""] of text.matchAll(TAP_LINE)) {
    const keyword = SPELLING[word.toLowerCase()] ?? word.toLowerCase();
    const line = indent + keyword + written.slice(indent.length + word.length);
    // A YAML block may quote TAP, and is of use only for marking a suite.
    if (diagnostics !== undefined && indent.length >= diagnostics.length) {
      if (indent === diagnostics && line.endsWith("type: 'suite'")) yield* [`${indent}---`, line, `${indent}...`];
      if (line === `${diagnostics}...`) diagnostics = undefined;
      continue;
    }
    diagnostics = indent && line === `${indent}---` ? indent : undefined;
    if (!/^\s*(---|\.\.\.|type:)/.test(line)) yield line;
  }
}

/**
 * Counts the innermost tests as they are parsed, and gives a function for the result.
 * A suite counts only when it fails and none of its tests did.
 */
function tally(parser: Parser): () => Tests {
  const tests = noTests();
  let children: (() => Tests) | undefined;
  let [seen, plan] = [0, 0];
  parser.on("bailout", (reason: unknown) => {
    throw new Unreadable(`bailed out${typeof reason === "string" && reason ? `: ${reason}` : ""}`);
  });
  parser.on("child", (child: Parser) => {
    children = tally(child);
  });
  parser.on("plan", ({ start, end }) => {
    plan += end - start + 1;
  });
  parser.on("assert", ({ ok, name, skip, todo, diag }: Result) => {
    seen++;
    const title = name || `test ${seen}`;
    const inner = children?.() ?? noTests();
    if (skip || todo) tests.skipped += Math.max(inner.passed + inner.failed + inner.skipped, 1);
    else {
      addTests(tests, inner, `${title} › `);
      if (!ok && inner.failed === 0) addFailure(tests, title);
      else if (ok && !children && diag?.type !== "suite") tests.passed++;
    }
    children = undefined;
    // The parser keeps every result for a summary, which millions of tests would not fit.
    parser.pointsSeen.clear();
    for (const kept of [parser.failures, parser.skips, parser.todos]) kept.length = 0;
  });
  return () => {
    // A suite that was still open when the output ended.
    if (children) addFailure(tests, [...children().failed_names, "(unfinished)"].join(" › "));
    if (plan > seen) addFailure(tests, `${plan - seen} planned but never run`, plan - seen);
    return tests;
  };
}

/** One runner's output. A command may run several in turn, and a parser stops at the end of the first. */
class Stream {
  private readonly parser = new Parser();
  private readonly result = tally(this.parser);
  private plan: "none" | "first" | "last" = "none";
  private hasTests = false;
  private hasVersion = false;

  endsBefore(line: string): boolean {
    if (line.startsWith("1..")) return this.plan !== "none";
    return line.startsWith("TAP version") || (this.plan === "last" && /^(not )?ok/.test(line));
  }

  write(line: string): void {
    if (line.startsWith("1..")) this.plan = this.hasTests ? "last" : "first";
    this.hasTests ||= /^(not )?ok/.test(line);
    this.hasVersion ||= line.startsWith("TAP version");
    this.parser.write(`${line}\n`);
  }

  end(): Tests {
    const isCutShort = this.hasVersion && this.hasTests && this.plan === "none";
    this.parser.end();
    const tests = this.result();
    if (isCutShort && tests.failed === 0) throw new Unreadable("stopped before it printed its plan");
    return tests;
  }
}

export const tap: Format = (output) => {
  const total = noTests();
  let stream = new Stream();
  for (const line of linesIn(output.text)) {
    if (stream.endsBefore(line)) {
      addTests(total, stream.end());
      stream = new Stream();
    }
    stream.write(line);
  }
  addTests(total, stream.end());
  return readTests(total, output);
};
