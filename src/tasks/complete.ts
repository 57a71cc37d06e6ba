import { choice, required } from "./declare/fields.ts";
import { defineTask } from "./declare/task.ts";

export default defineTask({
  description: "Print the names that the shell completes",
  args: { kind: required(choice("kind", ["forks", "archived", "audits", "candidates", "comparisons"], "Which names")) },
  async run({ kind }, session) {
    const history = (await session.records().catch(() => undefined))?.ledger.history;
    if (!history) return { names: [] };
    const forks = history.activeForks.map(({ name }) => name);
    const audits = [...history.audits.keys()].reverse();
    const archived = [...history.forkOn.values()]
      .filter(({ status, path }) => status !== "active" || !path)
      .map(({ name }) => name);
    const comparisons = history.comparisons.map(({ id }) => id).reverse();
    return { names: { forks, archived, audits, comparisons, candidates: [...forks, ...audits] }[kind] };
  },
  view: ({ names }) => names.filter((name) => /^[^\s\p{Cc}]+$/u.test(name)).join("\n"),
});
