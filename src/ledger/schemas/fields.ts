// What the published files share. Other modules take their types from these schemas, and tests hold real output to them.
import * as z from "zod";

export const text = z.string();
export const texts = z.array(text);
export const score = z.number().min(0).max(100);
export const scores = z.record(text, score);
export const forkStatus = z.enum(["active", "merged", "abandoned"]);
export const origin = z.enum(["measured", "adopted", "imported"]);

export const goal = z.enum(["lower", "higher"]);

export type Origin = z.infer<typeof origin>;
export type ForkStatus = z.infer<typeof forkStatus>;
