// Programs on which a shared core could mislead, ranked with `auto` and set beside a long run in turns.
import { join } from "node:path";
import { summarize } from "../../src/stats/index.ts";
import { run, WORK } from "./measure.ts";
import { bothSides, cellOf, edited, underLoad } from "./small-gains.ts";

const ROUNDS_IN_TURNS = 40;

const PRELUDE = `#include <fcntl.h>
#include <netinet/in.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>
volatile unsigned result;
void *work(void *units) {
  unsigned x = 1;
  for (long n = 0; n < 1000000 * (long)units; n++) x = 31 * x + (x >> 20);
  result = x;
  return 0;
}
#define WORK(units) work((void *)units)
void flush(int times) {
  int file = open("work.out", O_WRONLY | O_CREAT, 0600);
  while (times--) result = write(file, "x", 1) + fsync(file);
}
void bindPort(void) {
  struct sockaddr_in address = {AF_INET, htons(47613), {htonl(INADDR_LOOPBACK)}};
  if (bind(socket(AF_INET, SOCK_STREAM, 0), (void *)&address, sizeof address)) exit(1);
}
void sweep(int times) {
  static char memory[64 << 20];
  while (times--) result = ((char *)memset(memory, times, sizeof memory))[result];
}`;

const LOCK = `flock(open("${join(WORK, "lock")}", O_CREAT, 0600), LOCK_EX);`;
const THREAD = "pthread_t other; pthread_create(&other, 0, work, (void *)150); WORK(150); pthread_join(other, 0);";

/** The body of `main`, before and after the change. */
const CHANGES: Record<string, [string, string]> = {
  "works less, but sleeps": ["WORK(200);", "WORK(180); usleep(45000);"],
  "sleeps less": ["WORK(200); usleep(40000);", "WORK(200);"],
  "works less, but waits on the disk": ["WORK(200);", "WORK(190); flush(150);"],
  "works less, but gives up a thread": [THREAD, "WORK(280);"],
  "works less, on a fixed port": ["bindPort(); WORK(200);", "bindPort(); WORK(180);"],
  "works less, under a shared lock": [`${LOCK} WORK(200);`, `${LOCK} WORK(180);`],
  "sweeps memory less often": ["sweep(60);", "sweep(54);"],
};

const BUILD = "cc -O2 -pthread work.c -o work";

const percent = (ratio: number): string => (100 * ratio).toFixed(0);

function inTurns(repository: string): string {
  const folders = bothSides(BUILD, repository);
  const losses = Array.from({ length: ROUNDS_IN_TURNS }, (_, round) => {
    const [first = 1, second = 1] = (round % 2 ? folders.toReversed() : folders).map((one) => run(one, ["./work"]));
    return Math.log(round % 2 ? first / second : second / first);
  });
  const { center, margin } = summarize(losses);
  const [likely, low, high] = [center, center - margin, center + margin].map((loss) => percent(Math.expm1(loss)));
  return `${likely}% [${low}, ${high}]`;
}

function bothWays(bodies: [string, string]): string[] {
  const [before, after] = bodies.map((body) => ({ "work.c": `${PRELUDE}\nint main(void) { ${body} }\n` }));
  const repository = edited(before ?? {}, after ?? {}, BUILD);
  const { finding, change, pairing } = cellOf(repository, ["--bench", "./work", "--budget", "30s"]);
  return [`${finding}, ${percent(change ?? Number.NaN)}%, ${pairing}`, inTurns(repository)];
}

export function validity(): string[][] {
  const rows = Object.entries(CHANGES).map(([name, bodies]) => {
    const row = [name, ...bothWays(bodies), ...underLoad(() => bothWays(bodies))];
    console.error(row.join("; "));
    return row;
  });
  return [["The change", "`rank`, idle", "In turns, idle", "`rank`, loaded", "In turns, loaded"], ...rows];
}
