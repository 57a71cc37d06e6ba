import { join } from "node:path";
import { BcError } from "../base/errors.ts";
import { digest } from "../base/ids.ts";
import { listTree, type TreeEntry } from "../git/trees.ts";
import { listPanels, type Panel, panelFile } from "../judges/panel.ts";
import { loadPanel } from "../judges/panel-cache.ts";
import { panelTemplate } from "../judges/panel-template.ts";
import { pinnedMatcher } from "../judges/pinned.ts";

import { unknownName } from "./find.ts";
import type { Project } from "./project.ts";

const DEFAULT = "default";

function remembered<T>(memory: Map<string, T>, key: string, make: () => T): T {
  if (!memory.has(key)) memory.set(key, make());
  return memory.get(key) as T;
}

/** A panel, and the files that it pins. */
export class Exam {
  readonly isPinned: (path: string) => boolean;
  private readonly entries = new Map<string, Promise<TreeEntry[]>>();

  constructor(
    private readonly project: Project,
    readonly panel: Panel,
  ) {
    this.isPinned = pinnedMatcher(panel.pinned);
  }

  async pinnedIn(tree: string): Promise<TreeEntry[]> {
    if (this.panel.pinned.length === 0) return [];
    return remembered(this.entries, tree, async () =>
      (await listTree(this.project.git, tree)).filter(({ path }) => this.isPinned(path)),
    );
  }

  async pinsOf(tree: string): Promise<string> {
    return digest(JSON.stringify(await this.pinnedIn(tree)));
  }
}

/** The main checkout's panels, each read once. A fork's own copy is never read. */
export class Exams {
  private readonly byName = new Map<string, Promise<Exam | undefined>>();

  constructor(
    private readonly project: Project,
    /** From `--panel`. */
    private readonly flag?: string,
  ) {}

  named(name: string): Promise<Exam | undefined> {
    const { root, env, store, build } = this.project;
    return remembered(this.byName, name, async () => {
      const file = name.includes("/") ? undefined : panelFile(root, name);
      if (file) return new Exam(this.project, await loadPanel(root, name, file, join(store, "panels"), build));
      const { panelFrom } = await import("../judges/panel-read.ts");
      const commands = name === DEFAULT ? await (await import("../workspace/commands.ts")).findCommands(root, env) : [];
      return commands.length > 0
        ? new Exam(this.project, panelFrom(root, name, panelTemplate(name, commands), null))
        : undefined;
    });
  }

  /** The name of the panel that judges now. BoardClaude's state may name one that is not in this repository. */
  get name(): string {
    const { settings, ledger, root } = this.project;
    const asked = (this.flag ?? settings.panel)?.replace(/^(\.\/)?panels\/|\.ya?ml$/g, "");
    return asked ?? (panelFile(root, ledger.history.panel) ? ledger.history.panel : DEFAULT);
  }

  /** The panel that the user insists on, by flag or variable; otherwise an audit by any panel may serve. */
  get asked(): string | undefined {
    return (this.flag ?? this.project.settings.panel) && this.name;
  }

  /** Whether commands judge here: in the chosen panel or, if there is none, in any. */
  async hasCommands(): Promise<boolean> {
    const names = (await this.named(this.name)) ? [this.name] : listPanels(this.project.root);
    const exams = await Promise.all(names.map((name) => this.named(name)));
    return exams.some((exam) => exam?.panel.judges.some(({ run }) => run));
  }

  async chosen(): Promise<Exam> {
    const exam = await this.named(this.name);
    if (exam) return exam;
    const known = listPanels(this.project.root);
    if (this.name !== DEFAULT)
      throw unknownName("panel", this.name, known, "Write it:  mise run bc:init --panel <name>");
    const message =
      "There is nothing to judge with: no panels/default.yaml, and no test, lint or type-check command was found. Nothing was recorded.";
    throw new BcError(
      "no-panel",
      message,
      known[0] ? `Name a panel:  mise run bc:audit --panel ${known[0]}` : "Write a panel to edit:  mise run bc:init",
    );
  }
}
