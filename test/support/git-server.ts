// Serves the bare repositories in the current folder over HTTP on loopback, and prints its port.
import { spawn } from "node:child_process";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";

const server = createServer(async (request, response) => {
  const { pathname, search } = new URL(request.url, "http://localhost");
  const env = {
    ...process.env,
    GIT_PROJECT_ROOT: process.cwd(),
    GIT_HTTP_EXPORT_ALL: "1",
    GIT_PROTOCOL: request.headers["git-protocol"],
    REQUEST_METHOD: request.method,
    PATH_INFO: pathname,
    QUERY_STRING: search.slice(1),
    CONTENT_TYPE: request.headers["content-type"],
    HTTP_CONTENT_ENCODING: request.headers["content-encoding"],
  };
  const backend = spawn("git", ["http-backend"], { env, stdio: ["pipe", "pipe", "ignore"] });
  request.pipe(backend.stdin).on("error", () => {});
  const reply = await buffer(backend.stdout);
  const end = reply.indexOf("\r\n\r\n");
  const lines = reply.toString("latin1", 0, end).split("\r\n");
  const { Status = "200", ...headers } = Object.fromEntries(lines.map((line) => line.split(": ")));
  response.writeHead(Number.parseInt(Status, 10), headers).end(reply.subarray(end + 4));
});

server.listen(0, "127.0.0.1", () => console.log(server.address().port));
// Its input closes when the test that started it ends, however that happens.
process.stdin.on("end", () => process.exit()).resume();
