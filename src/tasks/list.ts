import { defineTask, miseName, type Task } from "./declare/task.ts";

export type Loaders = Record<string, () => Promise<{ default: Task }>>;

export const listTask = (groups: Record<string, Loaders>): Task =>
  defineTask({
    description: "List the tasks",
    async run() {
      const listed = Object.entries(groups).flatMap(([group, tasks]) =>
        Object.entries(tasks).map(async ([name, load]) => ({
          name: miseName(name),
          description: (await load()).default.description,
          group,
        })),
      );
      return { tasks: await Promise.all(listed) };
    },
    view: ({ tasks }, style) =>
      [
        "Try several approaches side by side, and merge the one that your tests say is best.",
        ...tasks.map(({ name, description, group }, n) => {
          const heading = group === tasks[n - 1]?.group ? "" : `\n${group}\n`;
          return `${heading}  ${style.bold(name.padEnd(14))}${description}`;
        }),
        "\nStart with:  mise run bc:fork <name>      Every task takes --help and --json.",
      ].join("\n"),
  });
