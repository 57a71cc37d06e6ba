// The one comment that a check keeps on its request.
import type { Context } from "../../base/context.ts";
import { tryJson } from "../../base/disk/decode.ts";
import { list } from "../../base/disk/lenient.ts";
import { BcError, errnoOf, isSetback } from "../../base/errors.ts";
import { digest } from "../../base/ids.ts";
import { capture } from "../../base/process/capture.ts";
import { shortened } from "../../base/text/words.ts";
import { Git } from "../../git/git.ts";
import { hostsFor, placeOf } from "../pr/index.ts";
import { jobIn, type Request } from "./event.ts";
import { commentSchema, FORGES, requestSchema, userSchema } from "./forges.ts";

/** What a comment may say of its job. Either may be empty. */
export type Posted = Pick<Request, "head" | "url">;

const notPosted = (why: string): BcError => new BcError("no-comment", why, "");

async function call({ cwd, env }: Context, argv: string[], input?: string): Promise<unknown> {
  const plain = { GH_PROMPT_DISABLED: "1", NO_COLOR: "1", GH_FORCE_TTY: undefined, CLICOLOR_FORCE: undefined };
  const { ok, stdout, stderr, error } = await capture(argv, cwd, { ...env, ...plain }, { input });
  if (ok) return tryJson(stdout);
  throw notPosted(errnoOf(error) === "ENOENT" ? `${argv[0]} is not installed.` : shortened(stderr || stdout, 300));
}

/** The text goes in on stdin, so neither a shell nor the program reads anything into it. */
function api(
  context: Context,
  { program, host }: Request,
  path: string,
  method?: string,
  body?: string,
): Promise<unknown> {
  const sending = method ? ["--method", method, "--header", "Content-Type: application/json", "--input", "-"] : [];
  const argv = [program, "api", ...(host ? ["--hostname", host] : []), path, ...sending];
  return call(context, argv, method && JSON.stringify({ body }));
}

/** Outside CI: the open request of the current branch. */
async function requestHere(context: Context): Promise<Request> {
  const remote = await new Git(context.cwd, context.env).find(["ls-remote", "--get-url"]);
  const reasons: string[] = [];
  for (const { program } of hostsFor(remote ?? "") as Pick<Request, "program">[]) {
    const viewed = await call(context, [program, ...FORGES[program].view]).catch((error) =>
      reasons.push(error.message),
    );
    const { url, web_url } = requestSchema.parse(viewed);
    const place = placeOf(web_url || url);
    if (place) return { ...place, program, head: "", url: "" };
  }
  throw notPosted(`This branch has no request that could be found. ${reasons.join(" ")}`);
}

async function findRequest(context: Context): Promise<Request> {
  const job = jobIn(context.env);
  if (!job) return requestHere(context);
  if (job.number) return job;
  if (!job.source) throw notPosted("This job is not for a pull request.");
  // The event names no request from a fork, and the report's word is never taken for it.
  const path = `repos/${job.project}/pulls?state=open&per_page=100&head=${encodeURIComponent(job.source)}`;
  const found = list(requestSchema)
    .parse(await api(context, job, path))
    .find(({ head }) => head.sha === job.head);
  if (!found) throw notPosted("No open request ends in the commit that was checked.");
  return { ...job, number: found.number };
}

/** The id of the comment that ends in the mark. One that quotes or copies it is someone else's. */
async function findOurs(context: Context, job: Request, mark: string): Promise<string | undefined> {
  const nameOf = ({ login, username }: { login: string; username: string }): string => login || username;
  const seen = new Set<string>();
  let me: string | undefined;
  for (let page = 1; ; page++) {
    const listed = await api(context, job, `${FORGES[job.program].comments(job)}?per_page=100&page=${page}`);
    if (!Array.isArray(listed)) throw notPosted("The request's comments could not be read.");
    const comments = list(commentSchema)
      .parse(listed)
      .filter(({ id }) => !seen.has(id) && seen.add(id));
    if (comments.length === 0) return undefined;
    for (const { id, body, user, author } of comments) {
      if (body.trimEnd().split("\n").at(-1) !== mark) continue;
      // A job's own token is no user, so asking who it is fails.
      me ??= nameOf(userSchema.parse(await api(context, job, "user").catch(() => undefined)));
      const writer = nameOf(user) || nameOf(author);
      if (writer === me || !writer || (!me && (user.type === "Bot" || writer.endsWith("[bot]")))) return id;
    }
  }
}

async function post(context: Context, job: Request, text: string): Promise<string> {
  const forge = FORGES[job.program];
  const key = context.env.BC_COMMENT_KEY;
  const mark = `<!-- mise-bc check${key ? ` ${digest(key)}` : ""} -->`;
  const now = requestSchema.parse(job.head && (await api(context, job, forge.request(job)).catch(() => undefined)));
  // A slow job for an earlier push must not overwrite the answer for a later one.
  if ((now.head.sha || now.sha || job.head) !== job.head) throw notPosted("The request has a newer commit.");
  const id = await findOurs(context, job, mark);
  const [path, method] = id ? [forge.comment(job, id), forge.updates] : [forge.comments(job), "POST"];
  await api(context, job, path, method, `${text}\n\n${mark}`);
  return `${id ? "Updated the comment" : "Commented"} on request ${job.number}.`;
}

/** Posts or updates the comment. If that fails it only warns, so the check's result stands. */
export async function postComment(context: Context, write: (job: Posted) => string): Promise<void> {
  let job: Request | undefined;
  try {
    job = await findRequest(context);
    context.report.info(await post(context, job, write(job)));
  } catch (error) {
    if (!isSetback(error)) throw error;
    const isRefused = /\b40[134]\b|token|auth/i.test(error.message);
    const hint = job && isRefused ? ` ${FORGES[job.program].permission}` : "";
    context.report.warn(`No comment was posted, and the result stands. ${error.message}${hint}`);
  }
}
