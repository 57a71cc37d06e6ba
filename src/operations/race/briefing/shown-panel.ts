import type { Judge, Panel } from "../../../judges/panel/panel.ts";

/** The panel as an attempt may know it. Whatever an attempt is told comes from here. */
export interface ShownPanel {
  judges: Judge[];
  pinned: string[];
  hasHeldOut: boolean;
  /** The panel's own files, where they tell of a held-out judge. */
  concealed: string[];
}

function mentions(judges: Judge[], pattern: string): boolean {
  const stem = pattern.replace(/\/?[*?[{].*/, "");
  return judges.some(({ name, run = "" }) => pattern.includes(name) || (stem !== "" && run.includes(stem)));
}

export const shownOf = ({ judges, heldOut, pinned, files }: Panel): ShownPanel => ({
  judges,
  // A file that only a held-out judge runs would give its command away.
  pinned: pinned.filter((pattern) => !mentions(heldOut, pattern) || mentions(judges, pattern)),
  hasHeldOut: heldOut.length > 0,
  concealed: heldOut.length > 0 ? files : [],
});
