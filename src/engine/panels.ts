import { BcError } from "../base/errors.ts";
import { digest } from "../base/ids.ts";
import { listTree, type TreeEntry } from "../git/trees.ts";
import { detect, withShortRuns } from "../judges/detect/index.ts";
import { listPanels, type Panel, panelFile } from "../judges/panel/panel.ts";
import { pinnedMatcher } from "../judges/panel/pinned.ts";
import { findPanel, panelFrom } from "../judges/panel/read.ts";
import { panelTemplate } from "../judges/panel/template.ts";
import { withVariant } from "../judges/panel/variant.ts";
import type { Audit } from "../ledger/journal/history.ts";
import { unknownName } from "./find.ts";
import type { Policy } from "./policy.ts";
import type { Project } from "./project.ts";

const DEFAULT = "default";

function remembered<T>(memory: Map<string, T>, key: string, make: () => T): T {
  if (!memory.has(key)) memory.set(key, make());
  return memory.get(key) as T;
}

/** A panel, and the files that it pins. */
export interface PinnedPanel extends Panel {
  isPinned(path: string): boolean;
  pinnedIn(tree: string): Promise<TreeEntry[]>;
  /** A digest of the pinned files in a tree. */
  pinsOf(tree: string): Promise<string>;
}

export function withPins({ git }: Project, panel: Panel): PinnedPanel {
  const isPinned = pinnedMatcher(panel.pinned);
  const entries = new Map<string, Promise<TreeEntry[]>>();
  const list = async (tree: string) => (await listTree(git, tree)).filter(({ path }) => isPinned(path));
  const pinnedIn = async (tree: string) => (panel.pinned.length > 0 ? remembered(entries, tree, () => list(tree)) : []);
  return { ...panel, isPinned, pinnedIn, pinsOf: async (tree) => digest(JSON.stringify(await pinnedIn(tree))) };
}

/** The main checkout's panels, each read once. A fork's own copy is never read. */
export class Panels {
  private readonly byName = new Map<string, Promise<PinnedPanel | undefined>>();
  private readonly others = new Map<string, Panels>();
  /** What detection has to say, once a panel is about to judge. */
  private leftOut: string[] = [];
  /** A command that may be a benchmark, where detection found none. */
  likely: string | undefined;

  constructor(
    private readonly project: Project,
    readonly policy: Policy = {},
  ) {}

  /** The panels as they were asked for when this audit was made. */
  like({ panel, run }: Audit): Panels {
    const key = JSON.stringify(run?.variant);
    if (key === JSON.stringify(this.policy.variant)) return this;
    return remembered(
      this.others,
      key,
      () => new Panels(this.project, { ...this.policy, panel, variant: run?.variant }),
    );
  }

  named(name: string): Promise<PinnedPanel | undefined> {
    const { terms, variant } = this.policy;
    return remembered(this.byName, name, async () => {
      if (terms?.panel.name === name) return withPins(this.project, terms.panel);
      const { root, git, env } = this.project;
      const panel = withVariant(name, await this.written(name), variant);
      return panel && withPins(this.project, await withShortRuns(git.at(root), env, panel));
    });
  }

  private async written(name: string): Promise<Panel | undefined> {
    const { root, git, env } = this.project;
    const own = name.includes("/") ? undefined : await findPanel(git.at(root), name);
    if (own || name !== DEFAULT) return own;
    const detected = await detect(git.at(root), env, this.policy.variant?.bench_from ?? this.policy.variant?.new_from);
    this.leftOut = detected.leftOut.filter((sentence) => !(this.policy.variant?.bench && sentence.includes("--bench")));
    this.likely = detected.likely;
    return detected.judges.length > 0 ? panelFrom(root, name, panelTemplate(name, detected), null) : undefined;
  }

  /** The name of the panel that judges now. BoardClaude's state may name one that is not in this repository. */
  get name(): string {
    const { settings, ledger, root } = this.project;
    const { terms, panel } = this.policy;
    if (terms) return terms.panel.name;
    const asked = (panel ?? settings.panel)?.replace(/^(\.\/)?panels\/|\.ya?ml$/g, "");
    return asked ?? (panelFile(root, ledger.history.panel) ? ledger.history.panel : DEFAULT);
  }

  /** The panel that the user insists on, by flag or variable; otherwise an audit by any panel may serve. */
  get asked(): string | undefined {
    return (this.policy.panel ?? this.project.settings.panel) && this.name;
  }

  /** Whether commands judge here: in the chosen panel or, if there is none, in any. */
  async hasCommands(): Promise<boolean> {
    const names = (await this.named(this.name)) ? [this.name] : listPanels(this.project.root);
    const panels = await Promise.all(names.map((name) => this.named(name)));
    return panels.some((panel) => panel?.judges.some(({ run }) => run));
  }

  async chosen(): Promise<PinnedPanel> {
    const panel = await this.named(this.name);
    for (const sentence of this.leftOut.splice(0)) this.project.report.warn(sentence);
    if (panel) return panel;
    const known = listPanels(this.project.root);
    if (this.name !== DEFAULT)
      throw unknownName("panel", this.name, known, "Write it:  mise run bc:init --panel <name>");
    const message =
      "There is nothing to judge with: no panels/default.yaml, and no test, lint, type-check or benchmark command was found. Nothing was recorded.";
    throw new BcError(
      "no-panel",
      message,
      known[0]
        ? `Name a panel:  mise run bc:audit --panel ${known[0]}`
        : "Name them:  mise run bc:rank . --test <command> --bench <command>\nOr write a panel to edit:  mise run bc:init",
    );
  }
}
