import { defineTask, miseName, type Task } from "./declare/task.ts";

export const listTask = (tasks: Record<string, () => Promise<{ default: Task }>>): Task =>
  defineTask({
    description: "List the tasks",
    async run() {
      const shown = Object.entries(tasks).filter(([name]) => !name.startsWith("_"));
      return {
        tasks: await Promise.all(
          shown.map(async ([name, load]) => ({
            name: miseName(name),
            description: (await load()).default.description,
          })),
        ),
      };
    },
    view: (result, style) =>
      [
        "Try several approaches side by side, and merge the one that your tests say is best.\n",
        ...result.tasks.map(({ name, description }) => `  ${style.bold(name.padEnd(14))}${description}`),
        "\nStart with:  mise run bc:fork <name>      Every task takes --help and --json.",
      ].join("\n"),
  });
