import { Parser } from "htmlparser2";
import type { Text } from "../input/text.ts";
import { type Format, noResult, type Outcome, Unreadable } from "../reading.ts";
import { pathName, Tally } from "./tally.ts";

type Attributes = Record<string, string | undefined>;

const START = /<\?xml|<!--|<testsuites?[\s>/]/i;
const SUITES = ["testsuite", "testsuites"];
const FAILURES = ["failure", "error", "rerunfailure", "rerunerror"];
/** Surefire's marks on a test that failed, and passed when it was run again. */
const RECOVERIES = ["flakyfailure", "flakyerror"];
const NOT_RUN =
  /^(not[ _-]?run|disabled|skip(ped)?|ignored|pending|suppressed|todo|undefined|untested|not[ _-]?executed)$/i;
const FAILED = /^(fail(ed|ure)?|error(ed)?|broken|crash(ed)?|time[d_ -]*out|aborted|cancell?ed|interrupted)$/i;

/** A suite or a test whose closing tag is still to come. */
interface Open {
  tag: string;
  attributes: Attributes;
  /** The names of the suites round it, and its own. */
  path: string[];
  failed: boolean;
  skipped: boolean;
  /** A to-do test is expected to fail. */
  todo: boolean;
  /** Whether a failure was reported inside it, which accounts for its own count of them. */
  explained: boolean;
  failedBefore: number;
}

function opened(tag: string, attributes: Attributes, parent: Open | undefined, tally: Tally): Open {
  const states = [attributes.status ?? "", attributes.result ?? ""];
  const count = (key: string): number => Number(attributes[key]) || 0;
  const skipsAll = tag !== "testcase" && count("tests") > 0 && count("skipped") + count("disabled") >= count("tests");
  return {
    tag,
    attributes,
    path: [...(parent?.path ?? []), tag === "testsuites" ? "" : (attributes.name ?? "")],
    failed: states.some((state) => FAILED.test(state)),
    skipped: Boolean(parent?.skipped) || skipsAll || states.some((state) => NOT_RUN.test(state)),
    todo: false,
    explained: false,
    failedBefore: tally.tests.failed,
  };
}

function closeTest({ attributes, path, failed, skipped, todo }: Open, tally: Tally): void {
  const outcome: Outcome = failed && !todo ? "failed" : skipped ? "skipped" : "passed";
  const { name = "", classname = "" } = attributes;
  // node:test gives every test the class "test", and Jest repeats the name.
  const owner = classname === "test" || path.includes(classname) ? "" : classname;
  tally.add(pathName([...path.slice(0, -1), owner, name]), outcome, { shown: pathName(path), isNamed: name !== "" });
}

function closeSuite({ attributes, path, failed, explained, failedBefore }: Open, tally: Tally): void {
  const counted = Number(attributes.errors) > 0 || Number(attributes.failures) > 0;
  const hasFailedTests = tally.tests.failed > failedBefore;
  if (failed || (counted && !explained && !hasFailedTests))
    tally.fault(pathName(path) || "the suite", hasFailedTests ? 0 : 1);
}

/** Adds the tests of one output, which may hold several reports among other text. False if it holds none. */
export function readJunit(text: Text, tally: Tally): boolean {
  const stack: Open[] = [];
  let [found, started, lastOpened] = [false, false, -1];
  const broken = (why: string): Unreadable => new Unreadable(`gave broken JUnit XML (${why})`);
  const parser: Parser = new Parser(
    {
      onopentag(tag, attributes) {
        const parent = stack.at(-1);
        lastOpened = parser.startIndex;
        if (SUITES.includes(tag) || (parent && tag === "testcase")) stack.push(opened(tag, attributes, parent, tally));
        else if (parent && tag === "skipped")
          Object.assign(parent, { skipped: true, todo: attributes.type === "todo" });
        else if (parent && FAILURES.includes(tag)) parent.failed = true;
        if (FAILURES.includes(tag) || RECOVERIES.includes(tag)) for (const open of stack) open.explained = true;
        found ||= stack.length > 0;
      },
      onclosetag(tag, isImplied) {
        const open = stack.at(-1);
        if (open?.tag !== tag) return;
        // The parser closes for itself both `<a/>` and what was left open.
        if (isImplied && parser.startIndex !== lastOpened) throw broken(`<${tag}> is never closed`);
        stack.pop();
        (tag === "testcase" ? closeTest : closeSuite)(open, tally);
      },
    },
    { xmlMode: true, lowerCaseTags: true, lowerCaseAttributeNames: true },
  );
  let banner = "";
  for (const chunk of text.chunks()) {
    if (started) parser.write(chunk);
    else {
      banner = banner.slice(-20) + chunk;
      started = START.test(banner);
      if (started) parser.write(banner.slice(banner.search(START)));
    }
  }
  if (stack.length > 0) throw broken(`it ends inside <${stack.at(-1)?.tag}>`);
  return found;
}

export const junit: Format = (output) => {
  const tally = new Tally(output);
  for (const report of output.reports) if (!readJunit(report, tally)) throw noResult("gave no JUnit XML", output);
  return tally.reading();
};
