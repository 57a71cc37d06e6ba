import type { Reporter } from "./context.ts";

/** Waits for a step that is usually quick, and says what it is once it has taken a second. */
export function slowStep<T>(report: Reporter, subject: string, activity: string, step: Promise<T>): Promise<T> {
  const timer = setTimeout(() => report.progress(subject, activity), 1000);
  return step.finally(() => {
    clearTimeout(timer);
    report.progress(subject, null);
  });
}
