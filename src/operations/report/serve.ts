import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Context } from "../../base/context.ts";
import { BcError, errnoOf, messageOf } from "../../base/errors.ts";

const LOOK_EVERY_MS = 400;
const LOOPBACK = "127.0.0.1";

/** A site elsewhere can point its own name at this machine, but cannot make a browser send one of these. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

interface LivePage {
  /** One line of JSON. It is asked for often, so it must be cheap while nothing changes. */
  data(): Promise<string>;
  html(data: string): string;
}

function send(response: ServerResponse, status: number, type: string): ServerResponse {
  return response.writeHead(status, {
    "content-type": `${type}; charset=utf-8`,
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
    "cross-origin-resource-policy": "same-origin",
  });
}

/** Serves the page at `/` and its data as a stream at `/events`, until the task is interrupted. */
export async function servePage(
  { signal, report }: Context,
  page: LivePage,
  port: number,
  announce: (url: string) => Promise<void>,
): Promise<void> {
  const listeners = new Set<ServerResponse>();
  let data = await page.data();
  let fault = "";

  const respond = ({ method, url = "", headers }: IncomingMessage, response: ServerResponse): unknown => {
    const refuse = (status: number, why: string): unknown => send(response, status, "text/plain").end(`${why}\n`);
    const [path] = url.split("?");
    if (!OWN_HOST.test(headers.host ?? "")) return refuse(403, "This server answers only to localhost.");
    if (path !== "/" && path !== "/events") return refuse(404, "Not found.");
    if (method !== "GET" && method !== "HEAD") {
      response.setHeader("allow", "GET, HEAD");
      return refuse(405, "This server changes nothing.");
    }
    if (path === "/") return send(response, 200, "text/html").end(page.html(data));
    send(response, 200, "text/event-stream");
    if (method === "HEAD") return response.end();
    listeners.add(response.on("close", () => listeners.delete(response)));
    return response.write(`data: ${data}\n\n`);
  };

  const refresh = async (): Promise<void> => {
    const before = data;
    try {
      data = await page.data();
      fault = "";
    } catch (error) {
      if (!signal.aborted && fault !== messageOf(error)) report.warn(`The page is out of date. ${messageOf(error)}`);
      fault = messageOf(error);
    }
    if (data !== before) for (const listener of listeners) listener.write(`data: ${data}\n\n`);
  };

  const server = createServer(respond).listen(port, LOOPBACK);
  await once(server, "listening").catch((error) => {
    if (errnoOf(error) !== "EADDRINUSE" && errnoOf(error) !== "EACCES") throw error;
    const hint = "Let it pick a free one:  mise run bc:dashboard --serve";
    throw new BcError("port-taken", `Port ${port} is in use or not allowed. Nothing was started.`, hint);
  });
  try {
    await announce(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`);
    while (await sleep(LOOK_EVERY_MS, true, { signal }).catch(() => false)) await refresh();
  } finally {
    server.close();
    server.closeAllConnections();
  }
}
