import type { Combined } from "../operations/combine/index.ts";
import { renderComparison } from "./comparison/terminal.ts";
import { inline, type Style } from "./style.ts";

export function renderCombined({ branch, parents, path, already, comparison }: Combined, style: Style): string {
  const all = parents.join(" and ");
  return [
    style.bold(inline(already ? `${branch} already combines ${all}` : `Combined ${all} in ${branch}`)),
    `  ${inline(path ?? "")}`,
    ...(comparison ? ["", renderComparison(comparison, style)] : []),
  ].join("\n");
}
