/** A question over HTTP: the calls of the button, the posts of other devices, and the way back from a redirect. */
import { readFile } from "node:fs/promises";
import type { Hex } from "viem";
import * as z from "zod/mini";
import { detailsOf } from "../chain/causes.ts";
import { ChainError, hasErrorCode, InputError, quote, ZkcredError } from "../core/errors.ts";
import { readBody } from "../core/body.ts";
import { malformed, readJson, readShape } from "../core/document.ts";
import { unlessAborted } from "../core/pause.ts";
import { packagePath } from "../package-path.ts";
import type { AcceptedVerdict } from "../presentation/verdict.ts";
import { drawQr } from "../core/qr.ts";
import { secureOriginOf } from "../request/origin.ts";
import { HOUR } from "../schema/time.ts";
import { createLog } from "./log.ts";
import type { Reply } from "./messages.ts";
import { toRequest, writeResponse, type NodeRequest, type NodeResponse } from "./node.ts";
import { failed, Question, UNAVAILABLE, type Checked, type QuestionOptions } from "./question.ts";
import { hash, QuestionStore, randomDigits } from "./question-store.ts";
import { Sessions, type WithHeaders } from "./sessions.ts";
import { memorySessionStore, type SessionStore } from "./store.ts";

export interface HandlerOptions extends QuestionOptions {
  /** The address at which visitors reach this handler, such as `https://shop.example/api/age`. Its origin is who asks. */
  url: string;
  /** By default, this process's memory. */
  store?: SessionStore;
  /** For how many seconds `verdictOf` remembers a visitor: 8 hours by default. */
  sessionFor?: number;
}

export interface Handler {
  /** GET gives the button's script, POST takes its calls and other devices' answers, and DELETE ends the session. */
  (request: Request): Promise<Response>;
  /** The same for Node's `http` server and for Express, before or after a body parser: `app.all(path, handler.node)`. */
  node(request: NodeRequest, response: NodeResponse): Promise<void>;
  /**
   * The valid verdict that a visitor's browser has earned from this handler, if any. Any request of theirs will do.
   *
   * @param options `recheck` asks the node, and ends the session if its registry has revoked any credential since.
   */
  verdictOf(request: WithHeaders, options?: { recheck?: boolean }): Promise<AcceptedVerdict<Hex> | undefined>;
  /** Signs a pseudonym out of every browser. Its holder can sign in again, unless their credential is revoked. */
  endSessions(pseudonym: string): Promise<void>;
  /** Tries the node, the keys, the question and the store, and throws what is wrong. Await it before you listen. */
  ready(): Promise<void>;
}

const stateShape = z.string().check(z.regex(/^\w{32}$/));
const callShape = z.discriminatedUnion("action", [
  z.object({
    action: z.literal("ask"),
    mode: z.enum(["popup", "redirect", "qr"]),
    returnTo: z.optional(z.string().check(z.maxLength(2000))),
  }),
  z.object({ action: z.literal("answer"), state: stateShape, answer: z.string() }),
  z.object({ action: z.literal("poll"), state: stateShape }),
  z.object({ action: z.literal("confirm"), state: stateShape, code: z.string() }),
]);

const STATUSES: Record<string, number | undefined> = { "bad-call": 400, malformed: 400, unavailable: 503 };
const NO_STORE = { "Cache-Control": "no-store" };
/** Names the asking in the address to which a redirect's answer comes. */
const RETURN_PARAMETER = "zkcred-return";
/** In milliseconds. A call has a few hundred bytes. */
const BODY_PATIENCE = 8000;

/**
 * The server's side of `<zkcred-button>`. It makes requests, ties each to the browser that asked, verifies the answer
 * and takes it once. Make one for each thing that the site asks.
 *
 * @example
 * const adult = createHandler({
 *   connection,
 *   app: "https://credentials.example",
 *   url: "https://shop.example/api/adult",
 *   credentials: [{ registry, where: ["born at least 18 years old"] }],
 * });
 */
export function createHandler(options: HandlerOptions): Handler {
  const { connection, url, credentials, scope, once, sessionFor = 8 * HOUR } = options;
  if (!secureOriginOf(url) || url.includes("#")) {
    throw new InputError(
      "bad-origin",
      "`url` must be the handler's whole https:// address. http:// works on localhost only.",
    );
  }
  if (!Number.isInteger(sessionFor) || sessionFor < 1) {
    throw new InputError("bad-value", "`sessionFor` must be a whole number of seconds.");
  }
  // What was shown for one question, or for an earlier wording of it, never counts for another.
  const name = hash(JSON.stringify([url, credentials, scope])).slice(0, 16);
  const [store, log] = [new QuestionStore(options.store ?? memorySessionStore(), name), createLog()];
  const returnUrl = (state: string): string => `${url}${url.includes("?") ? "&" : "?"}${RETURN_PARAMETER}=${state}`;
  const question = new Question(options, { url, store, log, returnUrl });
  const isSecure = url.startsWith("https:");
  const sessions = new Sessions({ connection, store, name, isSecure, lifetime: sessionFor, log });
  const report = (error: unknown): void => log(error instanceof ZkcredError ? error.message : `${detailsOf(error)}.`);
  // A function may need the visitor's request, so only `ready` tries one ahead.
  if (typeof credentials !== "function") question.tryOut().catch(report);

  async function takeCall(request: Request): Promise<Response> {
    const given = sessions.tokenOf(request);
    const token = given ?? randomDigits(32);
    const call = readShape("call", callShape, readJson("call", await bodyOf(request)));
    const reply = await question.take(sessions.keyOf(token), call);
    if (reply.status === "verified") return signIn(token, reply);
    if (reply.status !== "asked") return respond(reply);
    const qr = call.action === "ask" && call.mode === "qr" ? drawQr(reply.link) : undefined;
    return respond({ ...reply, qr }, given ? {} : sessions.cookie(token));
  }

  async function signIn(oldToken: string, checked: Checked): Promise<Response> {
    const { verdict } = checked;
    const token = await sessions.open(checked);
    // Using up the pseudonym is the last step that may fail, so that a failure leaves the holder another try.
    const isFirst = !once || (await store.claim(verdict.pseudonym));
    await sessions.close(isFirst ? oldToken : token).catch(report);
    if (isFirst) return respond({ status: "verified", verdict }, sessions.cookie(token, sessionFor));
    return respond(failed("pseudonym-used", "You have been accepted before, and can be only once."));
  }

  /** It comes from the holder's app, on another origin and with no cookie. */
  async function takePost(request: Request): Promise<Response> {
    const outcome = await orFailure(async () => question.takePosted(new URLSearchParams(await bodyOf(request))));
    const headers = { "Access-Control-Allow-Origin": "*", ...NO_STORE };
    if (!("reason" in outcome)) return Response.json({ confirmation_code: outcome.code }, { headers });
    const error = { error: outcome.reason, error_description: outcome.message };
    return Response.json(error, { status: STATUSES[outcome.reason] ?? 400, headers });
  }

  /**
   * A redirect's answer is in the fragment, which a browser carries along. It goes on to the page that asked only in the
   * browser that asked, so a third site cannot have it sent through an open redirect of this one.
   */
  async function takeReturn(request: Request, state: string): Promise<Response> {
    const page = await orFailure(() => question.pageOf(sessions.keyOf(sessions.tokenOf(request) ?? ""), state));
    if (typeof page === "string") return new Response(null, { status: 303, headers: { Location: page, ...NO_STORE } });
    const html = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
      <title>Nothing was accepted</title><main><p>${page.message}</p><p><a href="/">Start again</a></p></main>`;
    const headers = { "Content-Type": "text/html", "Content-Security-Policy": "default-src 'none'", ...NO_STORE };
    return new Response(html, { status: STATUSES[page.reason] ?? 403, headers });
  }

  async function handle(request: Request): Promise<Response> {
    const { method, headers } = request;
    const [type, origin] = [headers.get("Content-Type") ?? "", headers.get("Origin") ?? question.origin];
    if (method === "GET" || method === "HEAD") {
      const state = new URL(request.url).searchParams.get(RETURN_PARAMETER);
      return state === null ? serveButton() : takeReturn(request, state);
    }
    if (method !== "POST" && method !== "DELETE") {
      return new Response(null, { status: 405, headers: { Allow: "GET, POST, DELETE" } });
    }
    if (method === "POST" && type.startsWith("application/x-www-form-urlencoded")) return takePost(request);
    if (origin !== question.origin) {
      log(`A page on ${quote(origin)} was refused, because \`url\` is on ${question.origin}.`);
      return respond(failed("bad-call", `This handler serves only pages on ${question.origin}.`));
    }
    // Another site's form cannot send this type.
    if (method === "POST" && !type.startsWith("application/json")) {
      return respond(failed("bad-call", "A call must be JSON."));
    }
    const response = await orFailure(() => (method === "POST" ? takeCall(request) : signOut(request)));
    return response instanceof Response ? response : respond(response);
  }

  async function signOut(request: Request): Promise<Response> {
    await sessions.close(sessions.tokenOf(request) ?? "");
    return new Response(null, { status: 204, headers: sessions.cookie("", 0) });
  }

  /** A stream that was read before never ends. */
  function bodyOf(request: Request): Promise<string> {
    return unlessAborted(readBody("call", request), AbortSignal.timeout(BODY_PATIENCE)).catch((error: unknown) => {
      if (error instanceof ZkcredError) throw error;
      log("A call's body did not arrive. Behind a body parser such as express.json(), use the handler's `node`.");
      throw malformed("call", "its body did not arrive");
    });
  }

  /** A mistake in the handler's options is logged and thrown, for the site's developer to see. */
  async function orFailure<T>(work: () => Promise<T>): Promise<T | ReturnType<typeof failed>> {
    try {
      return await work();
    } catch (error) {
      if (hasErrorCode(error, "bad-call")) return failed(error.code, error.message);
      report(error);
      if (error instanceof ChainError || hasErrorCode(error, "store-full", "store-failed")) return UNAVAILABLE;
      throw error;
    }
  }

  /** Nothing catches what a listener throws, so this never does. */
  async function node(request: NodeRequest, response: NodeResponse): Promise<void> {
    const answering = async (): Promise<Response> => handle(toRequest(request, url));
    const answer = await answering().catch((error: unknown) => (report(error), respond(UNAVAILABLE)));
    await writeResponse(answer, response).catch(report);
  }

  return Object.assign(handle, {
    node,
    verdictOf: (request: WithHeaders, { recheck }: { recheck?: boolean } = {}) => sessions.verdictOf(request, recheck),
    async endSessions(pseudonym: string) {
      if (/^0x[0-9a-f]{64}$/i.test(pseudonym)) return sessions.closeAll(pseudonym);
      throw new InputError("bad-value", "A pseudonym is 0x and 64 hexadecimal digits, as a verdict has it.");
    },
    ready: () => question.tryOut(),
  });
}

function respond(reply: Reply, headers: HeadersInit = {}): Response {
  const status = reply.status === "failed" ? (STATUSES[reply.reason] ?? 403) : 200;
  return Response.json(reply, { status, headers: { ...NO_STORE, ...headers } });
}

async function serveButton(): Promise<Response> {
  const headers = { "Content-Type": "text/javascript; charset=utf-8", "Cache-Control": "max-age=600" };
  return new Response(await readFile(packagePath("dist", "button.js"), "utf8"), { headers });
}
