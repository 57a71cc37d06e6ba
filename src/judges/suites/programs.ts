// Harnesses whose program lists its own benchmarks.
import type { CommandSite, Listed, Lister } from "./lister.ts";

const named = (text: string | undefined, line: RegExp): Listed[] | undefined =>
  text?.match(line)?.map((name) => ({ name }));

const inCargo = async ({ command, run }: CommandSite): Promise<Listed[] | undefined> =>
  named(await run(`${command}${/ --( |$)/.test(command) ? "" : " --"} --list`), /^\S.*(?=: bench(mark)?$)/gm);

export const libtest: Lister = { harness: "cargo bench", runs: /^RUSTC_BOOTSTRAP=1 cargo bench\b/, list: inCargo };

export const criterion: Lister = { harness: "criterion", runs: /\bcargo bench\b.*--measurement-time/, list: inCargo };

export const googleBenchmark: Lister = {
  harness: "Google Benchmark",
  runs: /\s--benchmark_\w+/,
  list: async ({ command, run }) => named(await run(`${command} --benchmark_list_tests=true`), /^\S.*$/gm),
};
