import { request } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { Folder, HUB, repository, until } from "../support/sandbox.ts";
import { nested } from "./histories.ts";

const answerTo = (url, options) =>
  new Promise((resolve, reject) => request(url, options, resolve).on("error", reject).end());

test("serves the page and its data to localhost, and nothing else to anyone", async () => {
  const folder = nested().folder();
  const server = folder.start("dashboard", "--serve", "--json");
  onTestFinished(() => server.child.kill());
  await until(() => server.output.stdout.endsWith("}\n"));
  const { url } = JSON.parse(server.output.stdout);
  const { hostname, port } = new URL(url);
  expect(hostname).toBe("127.0.0.1");

  const statusOf = async (options) => (await answerTo(url, options)).resume().statusCode;
  expect(await statusOf({ headers: { host: `localhost:${port}` } })).toBe(200);
  for (const host of ["example.invalid", `localhost.example.invalid:${port}`]) {
    for (const path of ["/", "/events"]) expect(await statusOf({ path, headers: { host } })).toBe(403);
  }
  for (const path of ["/.boardclaude/timeline.json", "/../timeline.json", "//"])
    expect(await statusOf({ path })).toBe(404);
  expect(await statusOf({ method: "POST" })).toBe(405);
  expect(folder.fails(1, "dashboard", "--serve", "--port", port).code).toBe("port-taken");

  // An open stream must not keep it from stopping.
  const stream = (await answerTo(url, { path: "/events" })).on("error", () => {});
  expect(stream.headers["content-type"]).toContain("text/event-stream");
  server.child.kill("SIGINT");
  const { code, stdout } = await server.done;
  expect([code, JSON.parse(stdout).url]).toEqual([0, url]);
  expect(folder.list(".boardclaude")).toEqual(["timeline.json"]);
});

test.each([[["--port", "8000"]], [["--serve", "--port", "70000"]]])("%j is wrong usage", (flags) => {
  expect(
    nested()
      .folder()
      .fails(2, "dashboard", ...flags).message,
  ).toContain("--port");
});

test("the file is no change of the user's, also where the history is tracked", () => {
  const repo = repository();
  expect(repo.json("dashboard").path).toBe(`${repo.path}/.boardclaude/dashboard.html`);
  expect(repo.git("status", "--porcelain")).toBe("");

  const tracking = repository({ ".boardclaude/timeline.json": JSON.stringify({ nodes: nested().nodes }) });
  expect(tracking.read(tracking.json("dashboard").path)).toContain("Bound the cache");
  expect(tracking.git("status", "--porcelain", "--untracked-files=all")).not.toContain("dashboard");
});

test("--out replaces a dashboard, and nothing else", () => {
  const folder = nested().folder().write({ "index.html": "<!doctype html>Mine" });
  for (const out of ["index.html", ".boardclaude"]) {
    expect(folder.fails(1, "dashboard", "--out", out).code).toBe("would-overwrite");
  }
  expect(folder.read("index.html")).toBe("<!doctype html>Mine");
  const { path } = folder.json("dashboard", "--out", "site/history.html");
  folder.write({ [path]: `${folder.read(path)}outdated` }).json("dashboard", "--out", "site/history.html");
  expect(folder.read("site/history.html")).toMatch(/<\/html>\n$/);
});

test("the page's libraries are credited, and are not in the bundle that every task loads", () => {
  const dist = new Folder(`${HUB}/dist`);
  for (const name of ["preact", "d3-scale", "d3-shape"]) expect(dist.read("licenses.txt")).toContain(`\n${name} `);
  expect(dist.read("dashboard-script.txt")).toContain("dangerouslySetInnerHTML");
  expect(dist.read("bundle.cjs")).not.toContain("dangerouslySetInnerHTML");
});

test("the page tells of a failed gate without the path of its log", () => {
  const repo = repository().commit({ broken: "" });
  expect(repo.json("audit").audits[0].agents[0].critical_issues[0]).toContain(repo.path);
  const page = repo.read(repo.json("dashboard").path);
  expect(page).toContain("tests is a gate, and failed");
  expect(page).not.toContain(repo.path);
});
