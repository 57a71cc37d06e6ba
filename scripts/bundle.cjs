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
 * Joins the chunks into one file whose first line says where each is, so that a task reads only those it reaches.
 * They become CommonJS functions, because Node 20 has no code cache for ES modules.
 * @param {esbuild.OutputFile[]} chunks
 */
async function joinChunks(chunks) {
  /** @type {Record<string, [start: number, length: number]>} */
  const index = {};
  let body = "";
  for (const { path: file, text } of chunks) {
    const options = { supported: { "dynamic-import": false }, minifyWhitespace: true, lineLimit: 200 };
    const { code } = await esbuild.transform(text, { format: "cjs", ...options });
    // ASCII only, so that an offset in characters is one in bytes. esbuild leaves just regular expressions unescaped.
    const ascii = code.replace(/[\u0080-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
    const chunk = `(function (module, exports, require, __filename, __dirname) {${ascii}});\n`;
    index[`./${path.basename(file)}`] = [body.length, chunk.length];
    body += chunk;
  }
  return `// ${JSON.stringify({ build: createHash("sha256").update(body).digest("hex").slice(0, 16), index })}\n${body}`;
}

/**
 * The dashboard's script and style. They stay out of the bundle, so that no other task has to read them.
 * @param {string} root
 */
async function browserCode(root) {
  const { outputFiles, metafile } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: ["src/views/dashboard/client/main.tsx", "src/views/dashboard/client/page.css"],
    outdir: "dist",
    bundle: true,
    write: false,
    metafile: true,
    target: "es2022",
    jsx: "automatic",
    jsxImportSource: "preact",
    minify: true,
    lineLimit: 200,
    legalComments: "none",
    logLevel: "error",
  });
  const output = (/** @type {string} */ ending) => outputFiles.find((file) => file.path.endsWith(ending))?.text ?? "";
  return { script: output(".js"), style: output(".css"), inputs: Object.keys(metafile.inputs) };
}

/**
 * Writes dist/. Each file is replaced in one step, since a task may be starting at this moment.
 * @param {string} root
 */
async function bundle(root) {
  const tasks = await esbuild.build({
    absWorkingDir: root,
    entryPoints: { main: "src/cli/run.ts" },
    outdir: "dist",
    chunkNames: "[hash]",
    bundle: true,
    splitting: true,
    write: false,
    metafile: true,
    platform: "node",
    target: "node20",
    format: "esm",
    mainFields: ["module", "main"],
    minifySyntax: true,
    legalComments: "none",
    logLevel: "error",
  });
  const dashboard = await browserCode(root);
  const files = {
    "licenses.txt": licencesOf(root, [...Object.keys(tasks.metafile.inputs), ...dashboard.inputs]),
    "dashboard-script.txt": dashboard.script,
    "dashboard-style.txt": dashboard.style,
    "bundle.cjs": await joinChunks(tasks.outputFiles),
  };
  const dist = path.join(root, "dist");
  fs.rmSync(path.join(dist, ".cache"), { recursive: true, force: true, maxRetries: 3 });
  for (const [name, content] of Object.entries(files)) {
    fs.writeFileSync(path.join(dist, `.${name}.new`), content);
    fs.renameSync(path.join(dist, `.${name}.new`), path.join(dist, name));
  }
}

module.exports = { bundle };
