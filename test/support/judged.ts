import { panel, repository } from "./sandbox.ts";

/** A panel whose one judge runs `run` once, and takes what it prints as the score. */
export const scoringPanel = (run) => ({
  "panels/default.yaml": panel([{ name: "j", run, format: "score", samples: 1, warmup: 0 }]),
});

export const scoredBy = (run, files = {}) => repository({ ...scoringPanel(run), ...files });

export const scores = (folder, ...args) => folder.json("audit", ...args).audits.map(({ composite }) => composite.score);

export const manifest = (fields) => JSON.stringify({ version: "1.0.0", ...fields });

/** Every file and link under a folder, with its content. */
export const contentsOf = (folder, path) =>
  folder.sh(`find ${path} -name __pycache__ -prune -o -type f -exec cksum {} + -o -type l -print | sort`);
