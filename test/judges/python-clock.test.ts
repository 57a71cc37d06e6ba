import { expect, test } from "vitest";
import { clockFor, withClock } from "../../src/judges/python-clock.ts";
import { lacks, sandbox } from "../support/sandbox.ts";

const SCRIPT = `import own, time
from mise_bc_clock import now
start = now()
time.sleep(0.05)
print(now() - start > 0.04)`;

test.skipIf(lacks("python3")).each([
  ["PYTHONPATH=src python3 a.py", {}],
  ['env PYTHONPATH="$PWD/src" python3 a.py', {}],
  ["python3 a.py", { PYTHONPATH: "src" }],
])("the clock counts sleep, and %s still finds its own modules", (run, env) => {
  const folder = sandbox().at("p").write({ "a.py": SCRIPT, "src/own.py": "" });
  const command = withClock(run);
  expect(folder.with({ ...env, ...clockFor(command, folder.path) }).sh(command)).toBe("True");
});
