// All that the writer of a probe is told.
import { fenced } from "../../base/text/words.ts";
import { BUILD_SCRIPT, PROBE_SCRIPT } from "../../judges/same/probe.ts";
import { CHECK_COMMAND } from "../race/index.ts";

const DIFF_ROOM = 40_000;

const list = (...items: string[]): string => items.map((item) => `- ${item}`).join("\n");

const whatAProbeIs = (folder: string): string =>
  `## The probe\n\n${list(
    `Write a shell script to \`${folder}/${PROBE_SCRIPT}\` (that is \`$BC_PROBE\`). Put any other files, such as a driver in the project's language, in that folder. Nothing else that you change is kept.`,
    'It runs at the top of a new checkout, where the dependencies are installed. Load the project\'s code from the working directory, never from an installed copy or an absolute path. Its own files are in `"$(dirname "$0")"`.',
    `If anything must be compiled, do that in \`${folder}/${BUILD_SCRIPT}\`, into \`.boardclaude/build/\`. It runs once in each checkout.`,
    "Use only the project's public interface, in ways that its documentation, tests or callers use it. Pass it no object that is made to break the rules of its type, such as an iterator that restarts itself.",
    "Make its inputs with a random generator that is seeded from the whole number in `BC_SEED`. It runs with several seeds.",
    "Print results to stdout. The same seed must give the same bytes: print no times, addresses or paths, and sort whatever has no promised order.",
    "It must exit with 0 and need no network.",
  )}`;

const checking = (what: string): string =>
  `## Check your work\n\n${fenced(CHECK_COMMAND, "sh")}\n\n${what} Run it as written, with no pipe or redirection: other commands may be denied. Nobody will answer a question. The tool runs the probe itself afterwards, and goes only by what that prints.`;

export interface Challenging {
  folder: string;
  hypothesis: string | undefined;
  diff: string;
  diffFile: string;
  /** The baseline's checkout. */
  baseline: string;
}

export function challengePrompt({ folder, hypothesis, diff, diffFile, baseline }: Challenging): string {
  const parts = [
    "# Goal\n\nFind an input on which this change gives another answer than the code before it, its baseline.",
    `The change passes the project's tests or will have to, and is meant to keep every answer as it was.${hypothesis ? ` Its author's aim: ${hypothesis}` : ""}`,
    `This folder has the changed code. The baseline is in ${baseline}, to be read. Your probe runs on both, and their outputs are compared.`,
    whatAProbeIs(folder),
    `## Where to look\n\n${list(
      "For each shortcut in the diff, name what it assumes, and build inputs that break that assumption. Print these cases for every seed, and a few hundred random ones after them.",
      "Try empty, huge, repeated, unsorted and invalid inputs, sizes on both sides of each new limit, text beyond ASCII, and extreme numbers.",
      "For a cache or a reused buffer, call several times with inputs that are nearly alike, change a result or an argument, and call again.",
      "Print one line for each case, with its input and its whole result. Catch errors and print their type. Print the arguments afterwards if the call could change them.",
      "Report no difference that a user could not rely on: private names, stack traces, speed, how a call that makes no sense happens to fail, or the last digits of a float, which you should round to 10 significant digits. If the change is sound, a thorough probe that finds nothing is the right answer.",
    )}`,
    checking("It runs your probe on both sides, and shows where they differ."),
    `## The change\n\n${fenced(diff.slice(0, DIFF_ROOM).trimEnd(), "diff")}`,
    ...(diff.length > DIFF_ROOM ? [`That is only its start. The whole diff is in ${diffFile}`] : []),
  ];
  return `${parts.join("\n\n")}\n`;
}

export function workloadPrompt(goal: string, folder: string, faults: string[]): string {
  const parts = [
    `# Goal\n\nWrite a workload for this project. What should get faster: ${goal}`,
    "Do not make it faster yourself. Others will try to, and your probe is both their benchmark and their test: its whole run is timed, and its output must stay the same.",
    whatAProbeIs(folder),
    `## A good workload\n\n${list(
      "It runs for about a second, and spends nearly all of that in the project's code for this goal. Keep start-up, making the inputs and printing small beside it.",
      "Its inputs are like real ones, in several shapes and sizes, with some large enough to show how the code scales. Each seed gives other inputs, and about as much work.",
      "It does not repeat one call with one input, which a cache would win.",
      "It prints a checksum of the whole results for each kind of input, so that no work can be skipped. Round floats to 10 significant digits.",
      "It also prints the results of a few odd and invalid inputs, with the type of each error.",
    )}`,
    checking("It runs your probe with two seeds, and shows its output and its time."),
    ...(faults.length > 0
      ? [`## Mend your probe\n\nIt is still in that folder. This is the last try.\n\n${list(...faults)}`]
      : []),
  ];
  return `${parts.join("\n\n")}\n`;
}
