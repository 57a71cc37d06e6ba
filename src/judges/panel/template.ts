const GUIDE = `
  # A benchmark: sampled in rotation, and told from noise by a significance test.
  # - name: speed
  #   run: node bench.js       # prints "METRIC ms=12.3"; or use format: time
  #   format: metric
  #   metric: ms
  #   goal: lower
  #   samples: 10

# These paths are taken from the source branch while judging, so a fork cannot pass by editing them.
# pinned: ["test/**"]

scoring:
  passing_threshold: 70  # bc:audit --check fails under this
`;

/** The panel for a project's own commands. It judges as it is, and `bc:init` writes it out for editing. */
export function panelTemplate(name: string, commands: { name: string; run: string; from: string }[]): string {
  const judges = commands.flatMap((command) => [
    `  - name: ${command.name}`,
    `    run: ${command.run}  # found in ${command.from}`,
    ...(command.name === "tests"
      ? ["    required: true  # a gate: a fork that fails it cannot win", "    weight: 3"]
      : ["    weight: 1"]),
  ]);
  return [
    "# The judges of this repository's forks. Weights are relative.",
    "# Formats: exit (the default), score, tap, junit, lcov, sarif, metric, time, hyperfine, report.",
    `name: ${JSON.stringify(name)}`,
    "agents:",
    ...judges,
    GUIDE,
  ].join("\n");
}
