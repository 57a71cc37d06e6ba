/** A run of a judge that gave no result. */
export interface Failure {
  failure: string;
  /** The command does not exist, which says nothing about the candidate. */
  notFound?: boolean;
  /** The line of its output that says why. */
  cause?: string;
  /** It was stopped because the budget was spent, which says nothing about the candidate. */
  outOfBudget?: boolean;
  malformed?: boolean;
  /** It is a benchmark of no known harness: the command as `--bench` would take it. */
  unread?: string;
  timedOut?: boolean;
  /** Another run would end the same way. */
  hopeless?: boolean;
}
