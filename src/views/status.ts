import { verdictOf } from "../base/grades.ts";
import { points, signed } from "../base/words.ts";
import type { ForkStatusRow, Status } from "../operations/report/index.ts";
import { align, hanging } from "./layout.ts";
import { inline, paintFor, type Style } from "./style.ts";

function ageText(seconds: number): string {
  const [size, unit] = (
    [
      [86_400, "d"],
      [3600, "h"],
      [60, "m"],
    ] as const
  ).find(([least]) => seconds >= least) ?? [1, "s"];
  return `${Math.floor(seconds / size)}${unit}`;
}

function rowOf(fork: ForkStatusRow, style: Style): string[] {
  const { score, change, ahead, behind, status } = fork;
  const states = [
    status !== "active" && style.dim(status),
    fork.gates_passed === false && style.red("failed a gate"),
    fork.stale && style.yellow("stale"),
    fork.dirty && style.yellow("dirty"),
    fork.locked && "locked",
    fork.origin !== "measured" && fork.origin,
    status === "active" && !fork.path && "no worktree",
  ];
  return [
    style.bold(inline(fork.name)),
    score === null ? style.dim("-") : paintFor(style, verdictOf(score))(points(score)),
    change === null ? "" : signed(change),
    ahead === null ? "" : `${ahead}/${behind}`,
    ageText(fork.age),
    states.filter(Boolean).join(", "),
  ];
}

export function renderStatus({ project, branch, latest_score, forks, current_audit }: Status, style: Style): string {
  const running = !["IDLE", "COMPLETE"].includes(current_audit.state)
    ? `, auditing ${current_audit.branch} (${current_audit.state})`
    : "";
  const title = `${style.bold(inline(project))} on ${inline(branch)}${latest_score === null ? "" : `, score ${points(latest_score)}`}${inline(running)}`;
  if (forks.length === 0) return `${title}\n\nNo active forks. Start one:  mise run bc:fork <name>`;
  const [head = "", ...lines] = align([
    ["fork", "score", "change", "ahead/behind", "age", "state"],
    ...forks.map((fork) => rowOf(fork, style)),
  ]);
  const blocks = forks.map(({ name, hypothesis, abandon_reason, worktree_path }, n) => {
    const notes = [hypothesis !== name && hypothesis, abandon_reason].flatMap((note) =>
      note ? hanging("  ", inline(note), style.width) : [],
    );
    return [lines[n], ...notes, ...(worktree_path ? [style.dim(`  ${inline(worktree_path)}`)] : [])].join("\n");
  });
  return [title, "", style.dim(head), ...blocks].join("\n");
}
