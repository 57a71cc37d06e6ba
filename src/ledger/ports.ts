import { digest } from "../base/ids.ts";
import type { Store } from "./store.ts";

const FIRST = 10_000;
const BLOCK = 10;
const BLOCKS = 2_200;

/**
 * The first of ten ports that no other fork has, below the range that systems hand out themselves.
 * Each repository starts elsewhere. An archived fork keeps its ports for as long as others are free.
 */
export function freePort(ledger: Store, alsoTaken: number[] = []): number {
  const start = Number.parseInt(digest(ledger.root).slice(0, 6), 16);
  const ports = Array.from({ length: BLOCKS }, (_, n) => FIRST + ((start + n) % BLOCKS) * BLOCK);
  const pending = ledger.intents.list().flatMap((intent) => (intent.kind === "fork" ? intent.event.port : []));
  const { forks, activeForks } = ledger.history;
  for (const holders of [[...forks.values()], activeForks]) {
    const taken = new Set([...alsoTaken, ...pending, ...holders.map((fork) => fork.made.port)]);
    const port = ports.find((candidate) => !taken.has(candidate));
    if (port) return port;
  }
  return FIRST;
}
