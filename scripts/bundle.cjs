// Plain JavaScript, because a clone builds itself with its runtime dependencies alone.
const { createHash } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const esbuild = require("esbuild");

/**
 * The licence of every package that went into the build.
 * @param {string} root
 * @param {string[]} inputs
 */
function licencesOf(root, inputs) {
  const packages = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const texts = [...packages].sort().map((folder) => {
    const read = (/** @type {string} */ name) => fs.readFileSync(path.resolve(root, folder, name), "utf8");
    const { name, version, license } = JSON.parse(read("package.json"));
    const file = fs.readdirSync(path.resolve(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? read(file) : ""}`;
  });
  return texts.join(`\n${"-".repeat(72)}\n`);
}

/**
 * Writes dist/. Each file is replaced in one step, since a task may be starting at this moment.
 * @param {string} root
 */
async function bundle(root) {
  const tasks = await esbuild.build({
    absWorkingDir: root,
    entryPoints: ["src/cli/run.ts"],
    bundle: true,
    write: false,
    metafile: true,
    platform: "node",
    target: "node20",
    format: "cjs",
    mainFields: ["module", "main"],
    // Every import() becomes a plain call, so a module is set up only when a task reaches it.
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    legalComments: "none",
    logLevel: "error",
  });
  // The launcher reads it as Latin-1, the quickest way; esbuild leaves only regular expressions unescaped.
  const code = (tasks.outputFiles[0]?.text ?? "").replace(
    /[\u0080-\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  const files = {
    "licenses.txt": licencesOf(root, Object.keys(tasks.metafile.inputs)),
    "bundle.cjs": `// ${createHash("sha256").update(code).digest("hex").slice(0, 16)}\n${code}`,
  };
  const dist = path.join(root, "dist");
  fs.rmSync(path.join(dist, ".cache"), { recursive: true, force: true, maxRetries: 3 });
  for (const [name, content] of Object.entries(files)) {
    fs.writeFileSync(path.join(dist, `.${name}.new`), content);
    fs.renameSync(path.join(dist, `.${name}.new`), path.join(dist, name));
  }
}

module.exports = { bundle };
