import type { Git } from "./git.ts";

export interface Setting {
  scope: string;
  key: string;
  /** Undefined for a bare key, which means true. */
  value: string | undefined;
}

export const configValue = (git: Git, key: string): Promise<string | undefined> => git.find(["config", "--get", key]);

/** Every setting in force, or those written in one `file`, in git's order. */
export async function listConfig(git: Git, file?: string): Promise<Setting[]> {
  const records = await git.records(["config", "-z", "--list", "--show-scope", ...(file ? ["--file", file] : [])]);
  return records.flatMap((record, n) => {
    if (n % 2 === 0) return [];
    const [key = "", ...lines] = record.split("\n");
    return [{ scope: records[n - 1] ?? "", key, value: lines.length > 0 ? lines.join("\n") : undefined }];
  });
}

const quoted = (text: string): string => `"${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;

/** The text of a config file with these settings. */
export function configText(settings: Omit<Setting, "scope">[]): string {
  const entries = settings.map(({ key, value }) => {
    const [, section, subsection, name] = /^([^.]+)(?:\.(.*))?\.([^.]+)$/.exec(key) ?? [];
    const header = subsection === undefined ? section : `${section} ${quoted(subsection)}`;
    return `[${header}]\n\t${name}${value === undefined ? "" : ` = ${quoted(value)}`}\n`;
  });
  return entries.join("");
}
