// npm's `prepare` script: it runs before a pack, and in the temporary clone of an install from git.
const fs = require("node:fs");
const path = require("node:path");
const { ensureBuilt } = require("./bootstrap.cjs");

const root = path.resolve(__dirname, "..");

/**
 * To prepare a git package, npm runs `npm install` in a temporary clone. Under `--global` that install is global too,
 * and so links the clone where the package belongs; npm would then unpack into the clone, and delete it.
 *
 * The one entry under `bundleDependencies` is the other half: it makes npm finish this package before it unpacks
 * the dependencies, which would otherwise be on their way into the same folder.
 */
function unlinkTemporaryClone() {
  const { npm_config_global_prefix: prefix, npm_package_name: name, _PACOTE_NO_PREPARE_: isInner } = process.env;
  if (isInner || !prefix || !name || !path.basename(root).startsWith("git-clone")) return;
  const installed = path.join(prefix, "lib", "node_modules", name);
  if (!fs.existsSync(installed) || fs.realpathSync(installed) !== root) return;
  fs.unlinkSync(installed);
  fs.mkdirSync(installed);
}

ensureBuilt()
  .then(unlinkTemporaryClone)
  .catch((error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
