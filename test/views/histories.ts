import { panel, sandbox } from "../support/sandbox.ts";

export const HOSTILE =
  "=1+1 <img src=x onerror=\"alert(1)\"></script><b>b</b> 'q' | `t` ``` \u001b[31m 漢字かな &amp; #35; $$x$$ *s* [l](u) \\n";

/** The same as every view shows it: only the escape character is replaced, by its picture. */
export const HOSTILE_SHOWN = HOSTILE.replace("\u001b", "␛");

/** Writes timeline nodes in the published shape, an hour apart. */
export class Script {
  nodes = [];
  tips = new Map();

  add(type, branch, fields) {
    const count = this.nodes.length;
    const timestamp = new Date(Date.UTC(2026, 0, 1, count)).toISOString();
    const node = { id: `${type}-${count}`, type, branch, timestamp, parent: this.tips.get(branch) ?? null, ...fields };
    this.nodes.push(node);
    this.tips.set(node.to_branch ?? branch, node.id);
    return node.id;
  }

  audit(branch, composite, fields = {}) {
    const scores = { tests: 100, speed: composite, size: Math.max(0, composite - 9) };
    return this.add("audit", branch, { composite, scores, ...fields });
  }

  /** The last audit of a fork that was given up. */
  lose(branch, composite, abandon_reason) {
    return this.audit(branch, composite, { status: "abandoned", abandon_reason });
  }

  fork(branch, to_branch, hypothesis = "") {
    return this.add("fork", branch, { to_branch, hypothesis });
  }

  merge(branch, merged_branch, score_delta = "+1.0 composite") {
    return this.add("merge", branch, { merged_branch, score_delta, parent: this.tips.get(merged_branch) });
  }

  /** A folder outside git that holds this timeline. */
  folder() {
    return sandbox()
      .at("project")
      .write({ ".boardclaude/timeline.json": JSON.stringify({ nodes: this.nodes }) });
  }
}

/** Forks of a fork, a rollback, and a fork that is still active. */
export function nested() {
  const script = new Script();
  const first = script.audit("main", 62, { label: "start" });
  script.fork("main", "bc/cache", "Cache the parsed files");
  script.audit("bc/cache", 74);
  script.fork("bc/cache", "bc/lru", "Bound the cache");
  script.fork("bc/cache", "bc/disk", "Keep it on disk");
  script.audit("bc/lru", 88);
  script.lose("bc/disk", 41, "Slower than no cache");
  script.merge("bc/cache", "bc/lru", "+14.0 composite");
  script.merge("main", "bc/cache", "+26.0 composite");
  script.audit("main", 88);
  script.add("rollback", "main", { target_audit: first, reason: "Stale reads" });
  script.fork("main", "bc/again");
  script.audit("bc/again", 62);
  return script;
}

/** Rounds of three forks and a merge, eight nodes each. */
export function long(nodes) {
  const script = new Script();
  for (let round = 0; script.nodes.length < nodes; round++) {
    const score = Math.round(50 + (40 * script.nodes.length) / nodes + 3 * Math.sin(round / 5));
    const [winner, ...losers] = ["a", "b", "c"].map((name) => `bc/r${round}-${name}`);
    script.audit("main", score);
    for (const branch of [winner, ...losers]) script.fork("main", branch, `An idea of round ${round}`);
    script.audit(winner, score + 1);
    for (const [n, branch] of losers.entries())
      script.lose(branch, score - 1 - ((round * (n + 3)) % 17), `Lost to ${winner}`);
    script.merge("main", winner);
  }
  return script;
}

/**
 * A real run: `fast` beats `slow`, whose hypothesis is hostile, and is compared but not yet merged.
 * The sandbox is kept, for the tests of a file to share.
 */
export function compared() {
  const box = sandbox({ keep: true });
  const repo = box.at("repo").write({});
  repo.git("init", "--quiet");
  const judges = [
    { name: "tests", run: "true", required: true },
    { name: "speed", run: "cat ms", format: "metric", goal: "lower", unit: "ms", samples: 3 },
  ];
  repo.commit({ "panels/default.yaml": panel(judges), ms: "20\n" });
  repo.fork("fast", { ms: "10\n" }, "--hypothesis", "Do half the work");
  repo.fork("slow", { ms: "40\n" }, "--hypothesis", HOSTILE);
  return { repo, comparison: repo.json("compare", "--run-audits"), remove: box.remove };
}
