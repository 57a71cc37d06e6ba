// What every launcher calls. In a hub the bundle is in dist/; in a vendored copy it is beside this file.
const fs = require("node:fs");
const path = require("node:path");
const { Script } = require("node:vm");

const isVendored = fs.existsSync(path.join(__dirname, "bundle.cjs"));
const home = path.resolve(__dirname, isVendored ? "../.." : "..");
const built = isVendored ? __dirname : path.join(home, "dist");

/** Holds the bundle's first line, which is its index. */
const INDEX_BYTES = 16_384;

/**
 * V8's compiled code for the chunks that a task ran last time, which saves most of a short task's time.
 * The file is a line of lengths, then the code.
 * @param {string} file
 */
function readCache(file) {
  /** @type {Map<string, Buffer>} */
  const cache = new Map();
  if (!fs.existsSync(file)) return cache;
  const bytes = fs.readFileSync(file);
  let at = bytes.indexOf("\n") + 1;
  for (const [name, length] of JSON.parse(bytes.toString("latin1", 0, at))) {
    cache.set(name, bytes.subarray(at, at + length));
    at += length;
  }
  return cache;
}

/**
 * @param {string} file
 * @param {Map<string, Buffer>} cache
 */
function writeCache(file, cache) {
  const lengths = Buffer.from(`${JSON.stringify([...cache].map(([name, code]) => [name, code.length]))}\n`);
  try {
    // Tagged, so that archiving a fork does not keep its vendored copy's cache as if it were the user's work.
    if (fs.mkdirSync(path.dirname(file), { recursive: true }))
      fs.writeFileSync(path.join(file, "../CACHEDIR.TAG"), "Signature: 8a477f597d28d172789f06886806bc55\n");
    // Flushed, because V8 would crash on code that a power cut left half-written.
    fs.writeFileSync(`${file}.${process.pid}`, Buffer.concat([lengths, ...cache.values()]), { flush: true });
    fs.renameSync(`${file}.${process.pid}`, file);
  } catch {
    // A read-only install works without it.
  }
}

/**
 * Loads chunks of the bundle as they are asked for. The file stays open, so a rebuild meanwhile does no harm.
 * @param {string} task
 * @returns {{ main: typeof import("../src/cli/run.ts").main, build: string }}
 */
function load(task) {
  const filename = path.join(built, "bundle.cjs");
  const fd = fs.openSync(filename, "r");
  const read = (/** @type {number} */ start, /** @type {number} */ length) => {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.toString("latin1", 0, fs.readSync(fd, bytes, 0, length, start));
  };
  const [header = ""] = read(0, INDEX_BYTES).split("\n", 1);
  const { build, index } = JSON.parse(header.slice(3));
  const cacheFile = path.join(
    built,
    ".cache",
    `${build}-${process.version}-${process.arch}-${task.replace(/\W/g, "")}`,
  );
  const cache = readCache(cacheFile);
  /** @type {Map<string, { script: Script, exports: any }>} */
  const chunks = new Map();

  const requireChunk = (/** @type {string} */ name) => {
    if (!index[name]) return require(name);
    const loaded = chunks.get(name);
    if (loaded) return loaded.exports;
    const [start, length] = index[name];
    const script = new Script(read(header.length + 1 + start, length), {
      filename: `${filename}/${name}`,
      cachedData: cache.get(name),
    });
    const chunk = { script, exports: {} };
    chunks.set(name, chunk);
    script.runInThisContext()(chunk, chunk.exports, requireChunk, filename, built);
    return chunk.exports;
  };

  // Written at the end, so that it holds the functions that were compiled on the way.
  process.once("exit", (code) => {
    if (code !== 0 || [...chunks.values()].every(({ script }) => script.cachedDataRejected === false)) return;
    for (const [name, { script }] of chunks) cache.set(name, script.createCachedData());
    writeCache(cacheFile, cache);
  });
  return { main: requireChunk("./main.js").main, build };
}

/**
 * @param {string} name
 * @param {string[]} [argv]
 * @param {boolean} [asProgram]
 */
module.exports = async function launch(name, argv = process.argv.slice(2), asProgram = false) {
  try {
    if (Number.parseInt(process.versions.node, 10) < 20)
      throw new Error(`It needs Node 20 or later, and this is ${process.version}.`);
    // Only a clone has this script. A package or a vendored copy comes built.
    const bootstrap = path.join(home, "scripts", "bootstrap.cjs");
    if (!isVendored && fs.existsSync(bootstrap)) await require(bootstrap).ensureBuilt();
    const { main, build } = load(name);
    process.exitCode = await main({ name, argv, asProgram, build, hub: { home, built, isVendored } });
    // Node's own way out first takes its heap apart, which a short task would notice.
    if (process.stdout.writableLength + process.stderr.writableLength === 0) process.exit();
  } catch (error) {
    const message = `mise-bc could not start. ${/** @type {Error} */ (error).message}`;
    const isUnbuilt = /** @type {NodeJS.ErrnoException} */ (error).path === path.join(built, "bundle.cjs");
    const hint = isUnbuilt
      ? "This copy has no build. Install or vendor it again; an install from git must not have --ignore-scripts."
      : "Nothing was changed. Mend that, then run the command again.";
    if (argv.includes("--json")) console.log(JSON.stringify({ error: { code: "cannot-start", message, hint } }));
    console.error(process.env.BC_DEBUG === "1" ? error : `${message}\n  ${hint}`);
    process.exitCode = 1;
  }
};
