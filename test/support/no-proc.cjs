// Preloaded into a task, this hides /proc from it, as on macOS.
const fs = require("node:fs");

for (const name of ["existsSync", "readFileSync", "readdirSync", "readlinkSync", "statSync"]) {
  const real = fs[name];
  fs[name] = (path, ...rest) => real(/^\/proc(\/|$)/.test(String(path)) ? "/no-such-folder" : path, ...rest);
}
