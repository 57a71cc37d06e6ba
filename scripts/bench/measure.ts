import { execFileSync, spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { median } from "simple-statistics";

export const HUB = join(import.meta.dirname, "../..");
export const WORK = realpathSync(mkdtempSync(join(tmpdir(), "mise-bc-bench-")));

const home = join(WORK, "home");
mkdirSync(home);
writeFileSync(join(home, ".gitconfig"), "[user]\nname = bench\nemail = bench@localhost\n[gc]\nauto = 0\n");

/** Nothing is inherited: a variable such as NODE_EXTRA_CA_CERTS would add its cost to both sides and flatter a ratio. */
const ENV = {
  PATH: [join(HUB, "node_modules/.bin"), process.env.PATH].join(delimiter),
  HOME: home,
  TMPDIR: WORK,
  MISE_OFFLINE: "1",
  MISE_TRUSTED_CONFIG_PATHS: WORK,
};

export type Command = [program: string, ...args: string[]];

export const task = (name: string, ...args: string[]): Command => [join(HUB, ".mise/tasks/bc", name), ...args];

export const shell = (script: string): Command => ["sh", "-ec", script];

/** Gives the milliseconds it took. */
export function run(cwd: string, [program, ...args]: Command, env: object = {}): number {
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    cwd,
    env: { ...ENV, ...env },
    stdio: ["ignore", "ignore", "pipe"],
  });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed in ${cwd}:\n${stderr}`);
  return performance.now() - start;
}

/** The JSON that it prints. */
export const answerOf = <T>(cwd: string, [program, ...args]: Command): T =>
  JSON.parse(execFileSync(program, args, { cwd, env: ENV, encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 28 }));

/** Gives a function that ends it. */
export function inBackground([program, ...args]: Command): () => void {
  const child = spawn(program, args, { env: ENV, stdio: "ignore" });
  return () => child.kill();
}

/** The median of each side, taken in turns after one warm-up so that drift hits both alike. */
export function alternate(rounds: number, ...sides: ((round: number) => number)[]): number[] {
  const times = sides.map((): number[] => []);
  for (let round = 0; round <= rounds; round++) {
    const order = [...sides.entries()];
    for (const [n, side] of round % 2 ? order.reverse() : order) times[n]?.push(side(round));
  }
  return times.map((all) => median(all.slice(1)));
}

/** The task's peak resident memory in MB, as its own process reports at exit. */
export function peakMemory(cwd: string, command: Command): number {
  const [probe, answer] = [join(WORK, "probe.cjs"), join(WORK, "peak")];
  // maxRSS would carry over the size of the process that started it.
  const peak = `process.platform === "linux" ? /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1] : process.resourceUsage().maxRSS`;
  writeFileSync(
    probe,
    `const fs = require("fs"); process.on("exit", () => fs.writeFileSync(${JSON.stringify(answer)}, String(${peak})));`,
  );
  run(cwd, ["node", "--require", probe, ...command]);
  return Number(readFileSync(answer, "utf8")) / 1024;
}
