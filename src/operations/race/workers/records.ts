import type { Project } from "../../../engine/project.ts";
import { presets } from "../presets/index.ts";
import { type Attempt, attemptOf, type Spending, spendingOf } from "../results.ts";
import { programOf } from "./worker.ts";

export interface AgentRecord extends Spending {
  attempts: number;
  /** Attempts whose work was merged. */
  wins: number;
  cost_per_win_usd: number | null;
}

export interface AgentListing extends AgentRecord {
  name: string;
  package: string;
  installed: boolean;
  path: string | null;
  /** The part of its record that was made with a model named. */
  models: (AgentRecord & { model: string })[];
}

function recordOf(attempts: Attempt[]): AgentRecord {
  const wins = attempts.filter(({ landed_as }) => landed_as).length;
  const spending = spendingOf(attempts);
  const cost_per_win_usd = wins > 0 && spending.cost_usd !== null ? spending.cost_usd / wins : null;
  return { attempts: attempts.length, wins, ...spending, cost_per_win_usd };
}

/** The presets, and how each has done in this repository. */
export function listAgents(project: Project): { agents: AgentListing[] } {
  const started = [...project.ledger.history.forks.values()]
    .filter(({ made }) => made.race)
    .map((fork) => attemptOf(project, fork))
    .filter(({ seconds }) => seconds !== null);
  const agents = presets.map((preset) => {
    const { name } = preset;
    const own = started.filter(({ agent }) => agent?.split(":")[0] === name);
    const models = [...new Set(own.flatMap(({ agent }) => agent?.slice(name.length + 1) || []))].map((model) => ({
      model,
      ...recordOf(own.filter(({ agent }) => agent === `${name}:${model}`)),
    }));
    const path = programOf(project, preset) ?? null;
    return { name, package: preset.package, installed: path !== null, path, ...recordOf(own), models };
  });
  return { agents };
}
