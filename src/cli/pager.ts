import { spawn } from "node:child_process";
import { once } from "node:events";

/** Shows text through a pager's command line, with git's defaults for `less`. False if there is no such pager. */
export async function page(command: string, text: string): Promise<boolean> {
  const env = { LESS: "FRX", LV: "-c", ...process.env };
  const pager = spawn("/bin/sh", ["-c", command], { env, stdio: ["pipe", "inherit", "inherit"] });
  // The reader may quit before the end.
  pager.stdin.on("error", () => {}).end(text);
  const [code] = await once(pager, "close");
  return code !== 127;
}
