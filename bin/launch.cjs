// What every launcher calls. In a hub the bundle is in dist/; in a vendored copy it is beside this file.
const fs = require("node:fs");
const path = require("node:path");
const { Script } = require("node:vm");

const isVendored = fs.existsSync(path.join(__dirname, "bundle.cjs"));
const home = path.resolve(__dirname, isVendored ? "../.." : "..");
const built = isVendored ? __dirname : path.join(home, "dist");

/**
 * Loads the bundle through V8's code cache, which saves most of a short task's time. Each task has a cache of its
 * own, written when it first ends, so that it holds just the functions that task runs.
 * @param {string} task
 */
function load(task) {
  const filename = path.join(built, "bundle.cjs");
  const source = fs.readFileSync(filename, "latin1");
  // The bundle's first line is a digest of the rest; V8 itself checks only the length.
  const build = source.slice(3, 19);
  const cacheFile = path.join(
    built,
    ".cache",
    `${build}-${process.version}-${process.arch}-${task.replace(/\W/g, "")}`,
  );
  const cachedData = fs.existsSync(cacheFile) ? fs.readFileSync(cacheFile) : undefined;
  const script = new Script(`(function (module, exports, require, __filename, __dirname) {${source}\n})`, {
    filename,
    cachedData,
  });
  process.once("exit", (code) => {
    if (code !== 0 || (cachedData && !script.cachedDataRejected)) return;
    try {
      fs.mkdirSync(path.dirname(cacheFile), { recursive: true });
      // Flushed, because V8 would crash on a cache that a power cut left half-written.
      fs.writeFileSync(`${cacheFile}.${process.pid}`, script.createCachedData(), { flush: true });
      fs.renameSync(`${cacheFile}.${process.pid}`, cacheFile);
    } catch {
      // A read-only install works without it.
    }
  });
  const bundle = { exports: /** @type {typeof import("../src/cli/run.ts")} */ ({}) };
  script.runInThisContext()(bundle, bundle.exports, require, filename, built);
  return bundle.exports;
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
    process.exitCode = await load(name).main({ name, argv, asProgram, hub: { home, built, isVendored } });
  } catch (error) {
    const message = `mise-bc could not start. ${/** @type {Error} */ (error).message}`;
    const hint = "Nothing was changed. Mend that, then run the command again.";
    if (argv.includes("--json")) console.log(JSON.stringify({ error: { code: "cannot-start", message, hint } }));
    console.error(process.env.BC_DEBUG === "1" ? error : `${message}\n  ${hint}`);
    process.exitCode = 1;
  }
};
