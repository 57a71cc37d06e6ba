import { XMLParser, XMLValidator } from "fast-xml-parser";
import { type Fields, fieldsOf, listOf } from "../../../base/decode.ts";
import { type Format, noResult, type Tests, Unreadable } from "../reading.ts";
import { addFailure, noTests, readTests } from "./tally.ts";

const lower = (name: string): string => name.toLowerCase();

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "@",
  transformTagName: lower,
  transformAttributeName: lower,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
  processEntities: false,
  parseTagValue: false,
});

const ENTITIES: Record<string, string> = { lt: "<", gt: ">", quot: '"', apos: "'", "#39": "'", amp: "&" };

// Only names are decoded: expanding every entity of a large report runs into the parser's limits.
const nameOf = (element: Fields): string =>
  String(element["@name"] ?? "").replace(/&(#?\w+);/g, (entity, name: string) => ENTITIES[name] ?? entity);

const elements = (parent: Fields, tag: string): Fields[] => listOf(parent[tag]).map(fieldsOf);

function tally(suite: Fields, path: string[], tests: Tests): void {
  const before = tests.failed;
  for (const test of elements(suite, "testcase")) {
    // A failing to-do test is marked both skipped and failed.
    if ("skipped" in test) tests.skipped++;
    else if ("failure" in test || "error" in test) addFailure(tests, [...path, nameOf(test)].join(" › "));
    else tests.passed++;
  }
  for (const inner of elements(suite, "testsuites")) tally(inner, path, tests);
  for (const inner of elements(suite, "testsuite")) tally(inner, [...path, nameOf(inner)].filter(Boolean), tests);
  const failedItself = "error" in suite || "failure" in suite || Number(suite["@errors"]) > 0;
  if (failedItself && tests.failed === before) addFailure(tests, path.join(" › ") || "the suite");
}

export const junit: Format = (output) => {
  const start = output.text.search(/<testsuites?[\s>/]/i);
  if (start < 0) throw noResult("gave no JUnit XML", output);
  const last = [...output.text.matchAll(/<\/testsuites?\s*>|<testsuites?\b[^<>]*\/>/gi)].at(-1);
  // Wrapped, because one command may print several reports.
  const reports = output.text.slice(start, last && last.index + last[0].length).replace(/<\?xml[^>]*\?>/gi, "");
  const xml = `<all>${reports.replace(/<\/?\w+/g, lower)}</all>`;
  const valid = XMLValidator.validate(xml);
  if (valid !== true) throw new Unreadable(`gave broken JUnit XML (${valid.err.msg})`);
  const tests = noTests();
  for (const all of elements(parser.parse(xml), "all")) tally(all, [], tests);
  return readTests(tests, output);
};
