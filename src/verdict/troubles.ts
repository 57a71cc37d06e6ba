// What to tell someone who is waiting, as soon as it shows in the results.

import { timeText } from "../base/text/words.ts";
import type { AgentResult } from "../ledger/schemas/audit.ts";
import { MIN_ROUNDS } from "../stats/index.ts";
import { type Audited, gaveNoResult, isMeasured } from "./audited.ts";
import { whyNoResult } from "./unchecked.ts";

/** A wait that is worth a warning. */
const LONG_WAIT_MS = 60_000;

function costOf({ agent, run_ms = 0, listed, rules }: AgentResult, sides: number): string | false {
  const ms = run_ms * sides * (rules?.samples ?? MIN_ROUNDS);
  const [one, all] = [run_ms, ms].map((time) => timeText(time / 1000));
  return !listed && ms > LONG_WAIT_MS && `${agent} takes ${one} a run, so a finding may take ${all}.`;
}

/** Each by a key that stays the same, so that it is told once. */
export function troublesIn(sides: Audited[]): Map<string, string> {
  const troubles = sides.flatMap(({ name, audit }) =>
    audit.agents.flatMap((result): [string, string | false][] => {
      const { agent, notes = [], critical_issues, required, passed, raw } = result;
      const failure = gaveNoResult(result)
        ? critical_issues.length > 0 && whyNoResult(result)
        : required && !isMeasured(result) && !passed && `${agent} failed: ${raw?.summary}`;
      return [
        [`${name} ${agent}`, failure ? `${name}: ${failure}` : false],
        [`cost ${agent}`, costOf(result, sides.length)],
        [`note ${agent}`, notes[0] ? `${agent} ${notes[0]}` : false],
      ];
    }),
  );
  return new Map(troubles.filter((trouble): trouble is [string, string] => trouble[1] !== false));
}
