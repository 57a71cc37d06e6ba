import * as fs from "node:fs";
import { join } from "node:path";
import { cleanClone } from "./hub.ts";
import { HUB } from "./sandbox.ts";

/** A maintainer's checkout, with this one's tools, whose origin is a bare repository beside it. */
export function maintainer(box) {
  const checkout = cleanClone(box);
  // It has no tags, whatever this checkout has released.
  for (const file of ["package.json", "package-lock.json"]) {
    const text = checkout.read(file).replace(/("name": "mise-bc",\s+"version": )"[^"]+"/g, '$1"0.0.0"');
    checkout.write({ [file]: text });
  }
  checkout.git("commit", "--quiet", "--all", "--amend", "--no-edit");
  // A link for each package, so that nothing run here can empty the real folder.
  fs.mkdirSync(join(checkout.path, "node_modules"));
  for (const name of fs.readdirSync(join(HUB, "node_modules")))
    fs.symlinkSync(join(HUB, "node_modules", name), join(checkout.path, "node_modules", name));
  const remote = box.at("remote.git");
  checkout.git("init", "--quiet", "--bare", remote.path);
  checkout.git("remote", "add", "origin", remote.path);
  checkout.git("push", "--quiet", "--set-upstream", "origin", "main");
  return {
    checkout,
    remote,
    release: (task) => checkout.run("mise", "run", `release:${task}`),
    /** All that a release could change. */
    snapshot: () => [remote.git("for-each-ref"), checkout.git("for-each-ref"), checkout.git("status", "--porcelain")],
  };
}
