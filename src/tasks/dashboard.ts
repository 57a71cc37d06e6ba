import { usageError } from "../base/errors.ts";
import type { Records } from "../engine/project.ts";
import { projectName } from "../ledger/publish/state.ts";
import { browserCodeOf, saveDashboard, servePage, signatureOfHistory, sourcesOf } from "../operations/report/index.ts";
import { dashboardData } from "../views/dashboard/data.ts";
import { OPENING, renderPage } from "../views/dashboard/page.ts";
import { inline } from "../views/style.ts";
import { text, toggle, whole } from "./declare/fields.ts";
import { defineTask, type Session } from "./declare/task.ts";

const dataOf = async (records: Records, withDetails: boolean): Promise<string> =>
  dashboardData(await sourcesOf(records, withDetails));

/** Opens the history again only when one of its files has changed. */
function liveData(session: Session, opened: Records, withDetails: boolean): () => Promise<string> {
  let [records, seen, data] = [opened, "", ""];
  return async () => {
    const signature = signatureOfHistory(records);
    if (signature === seen) return data;
    records = await session.records();
    data = await dataOf(records, withDetails);
    seen = signature;
    return data;
  };
}

export default defineTask({
  description: "Draw the history as a web page that needs no network",
  details: [
    "The page shows each fork's diff and failed log, which may hold secrets. --no-details leaves them out.",
    "It needs a browser from mid-2024 or later. An existing file is replaced only if it is a dashboard or empty.",
    "--serve listens on 127.0.0.1 with no login, so any user of this machine can read the page.",
    "It answers only to the host names 127.0.0.1, localhost and [::1], with the page at / and its data at /events.",
    "It then writes a file only with --out. With --json it prints the path and url as soon as it listens.",
  ],
  flags: {
    out: text("file", "Where to write it; by default .boardclaude/dashboard.html"),
    serve: toggle("Serve it on this machine, with live updates, until Ctrl-C"),
    port: whole("port", "The port to serve on; by default any free one", 0),
    noDetails: toggle("Leave out the forks' diffs and logs, for a file that will be shared"),
  },
  async run({ out, serve, port, noDetails }, session) {
    if (port !== undefined && !serve) throw usageError("--port needs --serve.", "");
    if (port !== undefined && port > 65_535) throw usageError(`--port must be at most 65535, not ${port}.`, "");
    const records = await session.records();
    const code = browserCodeOf(session.hub);
    const project = projectName(records.ledger.history, records.root);
    const result: { path: string | null; url: string | null } = { path: null, url: null };
    if (out || !serve) {
      result.path = await saveDashboard(
        records,
        out,
        renderPage(project, await dataOf(records, !noDetails), code, false),
        OPENING,
      );
    }
    if (!serve) return result;
    const page = {
      data: liveData(session, records, !noDetails),
      html: (data: string) => renderPage(project, data, code, true),
    };
    await servePage(records, page, port ?? 0, async (url) => {
      result.url = url;
      await session.answer(result);
      records.report.info("The page follows the history as it changes. Ctrl-C stops the server.");
    });
    return result;
  },
  view: ({ path, url }) => inline(url ?? path ?? ""),
});
