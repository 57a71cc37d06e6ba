import { usageError } from "../../base/errors.ts";
import { parseDuration } from "../../base/text/duration.ts";
import { parseShard } from "../../judges/panel/shard.ts";
import type { Hold } from "../../ledger/schemas/audit.ts";
import { hold } from "../../ledger/schemas/audit.ts";
import type { Completion, Field } from "./task.ts";

function invalid(name: string, value: string, wanted: string): never {
  throw usageError(`${name} must be ${wanted}, not "${value}".`, "");
}

export const toggle = (help: string): Field<boolean> => ({ help, read: (values) => values.length > 0 });

export const text = (placeholder: string, help: string, complete?: Completion): Field<string | undefined> => ({
  placeholder,
  help,
  complete,
  read: (values) => values.at(-1),
});

export const list = (placeholder: string, help: string, complete?: Completion): Field<string[]> => ({
  placeholder,
  help,
  complete,
  many: true,
  read: (values) => values,
});

/** For lists that mix, where the order among all of them counts. */
export const placedList = (placeholder: string, help: string): Field<{ value: string; place: number }[]> => ({
  ...list(placeholder, help),
  read: (values, _, places) => values.map((value, n) => ({ value, place: places[n] ?? n })),
});

export const required = <T>(field: Field<T>): Field<NonNullable<T>> =>
  ({ ...field, required: true }) as Field<NonNullable<T>>;

/** One value, which `parse` takes or gives nothing for. */
const parsed = <T>(
  placeholder: string,
  help: string,
  wanted: string,
  parse: (value: string) => T | undefined,
): Field<T | undefined> => ({
  placeholder,
  help,
  read(values, name) {
    const value = values.at(-1);
    return value === undefined ? undefined : (parse(value) ?? invalid(name, value, wanted));
  },
});

export const choice = <const Choice extends string>(
  placeholder: string,
  choices: Choice[],
  help: string,
): Field<Choice | undefined> => ({
  ...parsed(placeholder, help, `one of ${choices.join(", ")}`, (value) =>
    choices.find((one) => one === value.toLowerCase()),
  ),
  choices,
});

export const whole = (placeholder: string, help: string, least = 1): Field<number | undefined> =>
  parsed(placeholder, help, `a whole number from ${least}`, (value) =>
    /^\d+$/.test(value) && Number(value) >= least ? Number(value) : undefined,
  );

export const amount = (placeholder: string, help: string): Field<number | undefined> =>
  parsed(
    placeholder,
    help,
    "an amount over 0, such as 5 or 0.50",
    (value) => Number(/^\$?(\d+\.?\d*|\.\d+)$/.exec(value)?.[1]) || undefined,
  );

/** In milliseconds. */
export const duration = (placeholder: string, help: string): Field<number | undefined> =>
  parsed(placeholder, help, "a time such as 90s, 10m or 30d", parseDuration);

export const forkName = text("name", "The fork, by name or branch", "forks");
export const dryRun = toggle("Say what would happen, and change nothing");
export const group = text("group", "Use only the forks that were made with this --group, or by this race");
export const panel = text("panel", "The name of the file in panels/ that lists the tests and benchmarks");
export const noSetup = toggle("Do not install the fork's dependencies");
export const trim = toggle("Merge only the hunks of the winner that cause its gain, and archive the original");
export const tieBreak = toggle("If the best forks tie and all beat the baseline, take the smallest diff");

export const challenge = text("preset", "Before merging, have this agent look for an input that the winner gets wrong");

/** Who writes a probe: a script that calls the code on seeded inputs. */
export const probeWriter = {
  agent: text("preset", "The coding agent that writes the script, such as claude or claude:<model>"),
  run: text("command", "A shell command to use instead, which writes the script to $BC_PROBE"),
  timeout: duration("time", "How long writing may take; by default an hour for an agent"),
};

/** A list that one step of a chain hands to the next. */
export const handedOn = <T extends string>(help: string): Field<T[] | undefined> => ({
  placeholder: "json",
  help,
  read: (values) => values.map((value) => JSON.parse(value) as T[]).at(-1),
});

const HOLDS = hold.shape.kind.options;

export const allow: Field<Hold["kind"][]> = {
  placeholder: "kind",
  help: "Merge even if the winner is held for this reason (can be repeated)",
  choices: HOLDS,
  many: true,
  read: (values, name) =>
    values
      .flatMap((value) => value.split(","))
      .map(
        (value) =>
          HOLDS.find((kind) => kind === value.toLowerCase()) ?? invalid(name, value, `one of ${HOLDS.join(", ")}`),
      ),
};

export const shard = parsed(
  "i/n",
  "Run one part of the benchmarks, such as 2/4; compare --join puts the parts together",
  "like 2/4, with at most 256 parts",
  (value) => {
    const part = parseShard(value);
    return part && `${part.index}/${part.of}`;
  },
);

export const budget = duration(
  "time",
  "How long to repeat each benchmark command, such as 5m; raise it to continue an earlier run",
);

/** The flags that say what is measured and tested, and for how long. */
export const measuring = {
  budget,
  bench: text("command", "Measure with this command, instead of the detected or configured one"),
  only: text("glob", "Measure only the benchmarks whose names match; * also matches /"),
  metric: text("name", "Measure the number that the benchmark prints after this label, such as Mean"),
  goal: choice("goal", ["lower", "higher"], "Which direction is better, if the unit does not make that clear"),
  pairing: choice(
    "pairing",
    ["turns", "together", "auto"],
    "Run the versions one after the other, or at once on one core to cancel noise",
  ),
  same: text("command", "Require this command to print the same as on the baseline; it can vary its input by $BC_SEED"),
  test: text("command", "Test with this command, instead of the detected or configured one"),
};
