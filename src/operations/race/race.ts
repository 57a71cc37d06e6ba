import { BcError, isSetback, usageError } from "../../base/errors.ts";
import { digest } from "../../base/ids.ts";
import { quote } from "../../base/words.ts";
import { begin } from "../../engine/claim.ts";
import { branchHere, checkoutOf } from "../../engine/find.ts";
import { nameFrom } from "../../engine/names.ts";
import { Panels } from "../../engine/panels.ts";
import type { Project } from "../../engine/project.ts";
import { refreshLayout } from "../../git/repository.ts";
import type { Fork } from "../../ledger/journal/history.ts";
import type { RaceIntent } from "../../ledger/journal/intents.ts";
import type { Comparison } from "../../ledger/schemas.ts";
import { refuseWithoutModel } from "../audit/index.ts";
import type { MergeResult } from "../merge/index.ts";
import { refuseUnready } from "../merge/index.ts";
import { attemptLog, type Race, runAttempts } from "./attempts.ts";
import { dropAttempt } from "./drop.ts";
import { type JudgingOptions, judgeRound, shipRound } from "./judging.ts";

const ATTEMPT_LIMIT = 100;

export interface RaceOptions extends JudgingOptions {
  name: string;
  run: string[];
  attempts?: number;
  hypothesis?: string;
  timeout?: number;
  ship?: boolean;
  rounds?: number;
}

export interface Round {
  round: number;
  attempts: { name: string; branch: string; status: Fork["status"]; failure: string | null; log: string }[];
  comparison: Comparison | null;
  merge: MergeResult | null;
}

/** `comparison` is the last round's, and `merge` the last that landed. */
export interface Raced extends Pick<Round, "attempts" | "comparison" | "merge"> {
  name: string;
  rounds: Round[];
}

const forksOf = ({ ledger }: Project, { name }: Race, round: number): Fork[] =>
  [...ledger.history.forks.values()]
    .filter(({ made }) => made.group === name && made.race?.round === round)
    .sort((a, b) => (a.made.race?.attempt ?? 0) - (b.made.race?.attempt ?? 0));

/** Everything that can be refused is refused before any attempt has cost time or money. */
async function planRace(project: Project, options: RaceOptions): Promise<Race> {
  const { run, attempts = 1, rounds = 1, hypothesis, timeout } = options;
  if (rounds > 1 && !options.ship)
    throw usageError("--rounds needs --ship: each round starts from the last one's winner.", "Add --ship.");
  if (run.length * attempts > ATTEMPT_LIMIT) {
    throw new BcError(
      "too-many",
      `A race has at most ${ATTEMPT_LIMIT} attempts, and this has ${run.length * attempts}. Nothing was created.`,
      "Lower --attempts.",
    );
  }
  const name = nameFrom(options.name);
  nameFrom(`${name}-${run.length * attempts * rounds}`);
  const commands = run.flatMap((command) => Array<string>(attempts).fill(command));
  const race = {
    name,
    commands,
    hypothesis: hypothesis ?? (name === options.name ? undefined : options.name),
    timeout,
    plan: digest(JSON.stringify(commands)),
  };
  if (forksOf(project, race, 1).some(({ made }) => made.race?.plan !== race.plan)) {
    throw new BcError(
      "name-taken",
      `A race named ${name} already exists, with other commands. Nothing was created.`,
      "Choose another name, or repeat its commands to resume it.",
    );
  }
  refuseWithoutModel(project, await new Panels(project).chosen());
  const target = branchHere(project);
  const [checkout, tip] = [checkoutOf(project, target), project.repository.layout.branches.get(target)];
  if (options.ship && checkout && tip) await refuseUnready(project, checkout, target, tip, tip);
  return race;
}

async function runRounds(project: Project, race: Race, options: RaceOptions, result: Raced): Promise<void> {
  for (let number = 1; number <= (options.rounds ?? 1); number++) {
    const round: Round = { round: number, attempts: [], comparison: null, merge: null };
    result.rounds.push(round);
    try {
      if (forksOf(project, race, number).some(({ status }) => status === "merged")) {
        project.report.info(`Round ${number} of ${race.name} is already merged.`);
        continue;
      }
      await runAttempts(project, race, number, forksOf(project, race, number));
      result.comparison = round.comparison = await judgeRound(project, race.name, forksOf(project, race, number));
      if (!round.comparison) {
        const hint = `Read the logs, or look at an attempt:  mise run bc:restore ${quote(forksOf(project, race, number)[0]?.name ?? "")}`;
        throw new BcError(
          "no-winner",
          "Every attempt failed or was archived. Nothing was merged.",
          hint,
          options.ship ? "scores" : "refused",
        );
      }
      if (options.ship) result.merge = round.merge = await shipRound(project, round.comparison, options);
      await refreshLayout(project.repository);
    } catch (error) {
      if (number === 1 || !["no-winner", "merged-worse"].includes((error as BcError).code)) throw error;
      // Tied leaders did gain, so they stay for the user to choose between.
      const gained = round.comparison?.recommendation === "hybrid" || (round.comparison?.tied.length ?? 0) > 0;
      project.report.info(
        gained
          ? `Round ${number} has no single winner, so the race ends; its forks stay active.`
          : `Round ${number} brought no gain, so the race ends.`,
      );
      for (const fork of gained ? [] : forksOf(project, race, number))
        await dropAttempt(project, fork, `Round ${number} brought no gain`);
      return;
    } finally {
      result.attempts = round.attempts = forksOf(project, race, number).map((fork) => {
        const { name, branch, status, attempt } = fork;
        return { name, branch, status, failure: attempt?.failure ?? null, log: attemptLog(project, fork) };
      });
    }
  }
}

/** Forks, runs each command in its fork, and ranks. The history says how far it got, so running it again resumes it. */
export async function race(project: Project, options: RaceOptions): Promise<Raced> {
  const plan = await planRace(project, options);
  const intent = await begin<RaceIntent>(project, [`race:${plan.name}`], () => ({ kind: "race" }), 0);
  const result: Raced = { name: plan.name, attempts: [], comparison: null, merge: null, rounds: [] };
  try {
    await runRounds(project, plan, options, result);
    return result;
  } catch (error) {
    throw isSetback(error) ? error.withResult(result) : error;
  } finally {
    project.ledger.intents.end(intent);
  }
}
