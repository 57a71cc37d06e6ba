import { createHash, randomBytes } from "node:crypto";

export const randomHex = (bytes: number): string => randomBytes(bytes).toString("hex");

/** Like `audit-20260212-143022-9f3a1c`. */
export function newId(kind: string, at: Date): string {
  const stamp = at.toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
  return `${kind}-${stamp}-${randomHex(3)}`;
}

export const digest = (content: string | Buffer): string =>
  createHash("sha256").update(content).digest("hex").slice(0, 16);
