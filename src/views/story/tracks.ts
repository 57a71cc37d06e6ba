import type { TimelineNode } from "../../ledger/schemas/timeline.ts";
import { inline } from "../style.ts";
import type { Track } from "./types.ts";

/** An adopted node may hold anything in any field. */
export const textIn = (value: unknown): string => (typeof value === "string" ? inline(value) : "");

function trunkOf(nodes: TimelineNode[]): string {
  const forked = new Set(nodes.map(({ to_branch }) => to_branch));
  const roots = nodes.filter(({ branch }) => !forked.has(branch));
  return (roots.find(({ branch }) => branch === "main" || branch === "master") ?? roots[0])?.branch ?? "main";
}

/** Finds each node's track. Branches are renamed and their names used again, so a name alone does not tell. */
export class Tracks {
  readonly all: Track[] = [];
  private readonly byName = new Map<string, number>();
  private readonly byParent = new Map<string, number>();

  constructor(nodes: TimelineNode[]) {
    this.start(trunkOf(nodes), false);
  }

  at(index: number): Track {
    return this.all[index] as Track;
  }

  start(branch: string, isFork: boolean): number {
    this.byName.set(branch, this.all.length);
    return this.all.push({ branch: inline(branch), isFork, hypothesis: "", status: "active", reason: "" }) - 1;
  }

  /** The node's children are on this track. */
  lead(node: TimelineNode, track: number): void {
    this.byParent.set(node.id, track);
  }

  of({ type, branch, parent, origin }: TimelineNode): number {
    const inherited = type === "merge" || origin === "adopted" ? undefined : this.byParent.get(parent ?? "");
    if (inherited === undefined) return this.byName.get(branch) ?? this.start(branch, false);
    if (!this.at(inherited).isFork) this.at(inherited).branch = inline(branch);
    this.byName.set(branch, inherited);
    return inherited;
  }

  winnerOf({ parent, merged_branch = "", origin }: TimelineNode): number | undefined {
    const named = this.byName.get(merged_branch);
    const inherited = this.byParent.get(parent ?? "");
    if (origin === "adopted") return named;
    return inherited !== undefined && this.at(inherited).branch === inline(merged_branch) ? inherited : named;
  }

  /** The tracks of the forks that a fork was made from. */
  parentsOf({ parents, origin }: TimelineNode): number[] {
    return origin === "adopted" ? [] : (parents ?? []).flatMap((id) => this.byParent.get(id) ?? []);
  }

  /** Takes a track's fate from one of its nodes. */
  settle(index: number, status: unknown, reason: unknown): void {
    if (index === 0 || (status !== "merged" && status !== "abandoned")) return;
    const track = this.at(index);
    track.status = status;
    track.reason = textIn(reason) || track.reason;
  }
}
