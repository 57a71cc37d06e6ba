import type { Judge } from "./panel.ts";

/** What one run of a judge gave. */
export interface Output {
  text: string;
  code: number;
  ms: number;
}

export interface Tests {
  passed: number;
  failed: number;
  skipped: number;
  failed_names: string[];
}

/** An output, understood. */
export interface Reading {
  /** Scores, or for a measurement its raw values. */
  values: number[];
  summary?: string;
  unit?: string;
  /** Whether it passes as a gate; unset, its score decides. */
  passed?: boolean;
  tests?: Tests;
  criteria?: Record<string, number>;
  strengths?: string[];
  weaknesses?: string[];
  critical?: string[];
}

export type Format = (output: Output, judge: Judge) => Reading;

/** The judge gave no usable result. The message completes "the judge …". */
export class Unreadable extends Error {}

/** For formats whose output cannot tell a failure from a crash. */
export function requireSuccess({ code }: Output): void {
  if (code !== 0) throw new Unreadable(`exited with ${code}`);
}

/** For output that lacks a result, where the exit code may say why. */
export const noResult = (what: string, { code }: Output): Unreadable =>
  new Unreadable(code === 0 ? what : `${what}, and exited with ${code}`);
