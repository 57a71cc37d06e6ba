// What the scheduler asks of the world. The product answers with processes; the simulation and tests, with numbers.
import type { Reading } from "../../judges/formats/reading.ts";
import type { Judge } from "../../judges/panel/panel.ts";
import type { Failure } from "../../judges/run.ts";
import type { Audited } from "../audited.ts";

/** What one run is told. */
export interface Listing {
  /** Nearest to the change first. */
  names: string[];
  /** How many of the first stand out as near. */
  near?: number;
}

export interface Order {
  judge: Judge;
  seed: number;
  /** The benchmarks to run; unset for all. */
  only: string[] | undefined;
  /** After this long it is stopped, since the budget is spent. */
  limitMs: number;
  /** For showing progress: which round this is, and what is left of the budget. */
  title: string;
  leftMs: number;
}

/** One run of one side. It has either a reading or a failure. */
export interface Run {
  reading?: Reading;
  failure?: Failure;
  ms: number;
  log: string;
}

export interface Runner<S extends Audited> {
  /** The sides are judged where they stand, so their folders cannot be swapped. */
  isInPlace: boolean;
  /** Makes these ready for a judge, and gives those that could be. */
  ready(sides: S[], judge: Judge): Promise<S[]>;
  /** False for a side that could not be checked out or set up. */
  canRun(side: S): boolean;
  /** Whether this judge has yet to run in that side's checkout. */
  isCold(side: S, judge: Judge): boolean;
  /** Whether the judge's harness can be told to run only these. */
  canNarrow(sides: S[], judge: Judge, names: string[]): boolean;
  /** Each side's benchmarks. Nothing, if the harness cannot list them. */
  list?(sides: S[], judge: Judge): Promise<Map<S, Listing> | undefined>;
  run(side: S, order: Order): Promise<Run>;
  /** Runs them at once, sharing one core. */
  runTogether(sides: S[], order: Order): Promise<Run[]>;
  /** The same candidate with no results, in a new checkout. With `inPlaceOf`, that has the other side's path. */
  copy(side: S, purpose: string, inPlaceOf?: S): S;
  /** Runs `work` while nothing else is measured. */
  alone<T>(work: () => Promise<T>): Promise<T>;
  /** Called when a round has been added to the results. */
  seen?(): void;
  /** From 0 up to 1. */
  random(): number;
}
