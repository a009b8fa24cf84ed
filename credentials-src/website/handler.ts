/** A question over HTTP: the calls of the button, the posts of other devices, and the session's cookie. */
import { readFile } from "node:fs/promises";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import type { Hex } from "viem";
import * as z from "zod/mini";
import { ChainError, hasErrorCode, InputError } from "../core/errors.ts";
import { readBody } from "../core/body.ts";
import { readJson, readShape } from "../core/document.ts";
import { packagePath } from "../package-path.ts";
import type { AcceptedVerdict } from "../presentation/verdict.ts";
import { drawQr } from "../core/qr.ts";
import { secureOriginOf } from "../request/origin.ts";
import { HOUR } from "../schema/time.ts";
import type { Reply } from "./messages.ts";
import { failed, Question, randomToken, type QuestionOptions } from "./question.ts";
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
  /** The valid verdict that a visitor's browser has earned from this handler, if any. Any request of theirs will do. */
  verdictOf(request: { headers: Headers }): Promise<AcceptedVerdict<Hex> | undefined>;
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
const UNAVAILABLE = failed("unavailable", "The site cannot check credentials just now.");

const hash = (text: string): string => bytesToHex(sha256(utf8ToBytes(text)));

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
  const { url, credentials, scope, store = memorySessionStore(), sessionFor = 8 * HOUR } = options;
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
  const question = new Question(options, { url, name, store });
  const isSecure = url.startsWith("https:");
  // With this prefix, no subdomain can plant a cookie that it knows.
  const cookieName = `${isSecure ? "__Host-" : ""}zkcred-${name}`;

  const cookie = (token: string, seconds?: number): HeadersInit => ({
    "Set-Cookie": `${cookieName}=${token}; Path=/; HttpOnly; SameSite=Lax${isSecure ? "; Secure" : ""}${seconds === undefined ? "" : `; Max-Age=${seconds}`}`,
  });
  const tokenOf = ({ headers }: { headers: Headers }): string | undefined =>
    new RegExp(String.raw`(?:^|[;,]\s*)${cookieName}=(\w{32})\b`).exec(headers.get("Cookie") ?? "")?.[1];
  /** The store has only a hash, so reading it gives nobody a session. */
  const sessionKey = (token: string): string => `session/${hash(token)}`;

  async function takeCall(request: Request): Promise<Response> {
    const given = tokenOf(request);
    const token = given ?? randomToken();
    const call = readShape("call", callShape, readJson("call", await readBody("call", request)));
    const reply = await question.take(sessionKey(token), call);
    if (reply.status === "asked") {
      const qr = call.action === "ask" && call.mode === "qr" ? drawQr(reply.link) : undefined;
      return respond({ ...reply, qr }, given ? {} : cookie(token));
    }
    if (reply.status !== "verified") return respond(reply);
    // A new token, so that one which was known beforehand is worth nothing.
    const fresh = randomToken();
    await question.add(sessionKey(fresh), reply.verdict, Date.now() + 1000 * sessionFor);
    await question.delete(sessionKey(token));
    return respond(reply, cookie(fresh, sessionFor));
  }

  /** It comes from the holder's app, on another origin and with no cookie. */
  async function takePost(request: Request): Promise<Response> {
    const outcome = await orFailure(async () =>
      question.takePosted(new URLSearchParams(await readBody("call", request))),
    );
    const headers = { "Access-Control-Allow-Origin": "*", "Cache-Control": "no-store" };
    if (!("reason" in outcome)) return Response.json({ confirmation_code: outcome.code }, { headers });
    const error = { error: outcome.reason, error_description: outcome.message };
    return Response.json(error, { status: STATUSES[outcome.reason] ?? 400, headers });
  }

  async function handle(request: Request): Promise<Response> {
    const { method, headers } = request;
    const type = headers.get("Content-Type") ?? "";
    if (method === "GET" || method === "HEAD") return serveButton();
    if (method !== "POST" && method !== "DELETE") {
      return new Response(null, { status: 405, headers: { Allow: "GET, POST, DELETE" } });
    }
    if (method === "POST" && type.startsWith("application/x-www-form-urlencoded")) return takePost(request);
    if ((headers.get("Origin") ?? question.origin) !== question.origin) {
      return respond(failed("bad-call", `This handler serves only pages on ${question.origin}.`));
    }
    if (method === "DELETE") {
      await question.delete(sessionKey(tokenOf(request) ?? ""));
      return new Response(null, { status: 204, headers: cookie("", 0) });
    }
    // Another site's form cannot send this type.
    if (!type.startsWith("application/json")) return respond(failed("bad-call", "A call must be JSON."));
    const response = await orFailure(() => takeCall(request));
    return response instanceof Response ? response : respond(response);
  }

  return Object.assign(handle, {
    async verdictOf(request: { headers: Headers }) {
      const token = tokenOf(request);
      return token === undefined ? undefined : question.read<AcceptedVerdict<Hex>>(sessionKey(token));
    },
  });
}

/** A mistake in the handler's options is thrown, for the site's developer to see. */
async function orFailure<T>(work: () => Promise<T>): Promise<T | ReturnType<typeof failed>> {
  try {
    return await work();
  } catch (error) {
    if (hasErrorCode(error, "bad-call")) return failed(error.code, error.message);
    if (!(error instanceof ChainError || hasErrorCode(error, "store-full"))) throw error;
    console.warn(`zkcred: ${error.message}`);
    return UNAVAILABLE;
  }
}

function respond(reply: Reply, headers: HeadersInit = {}): Response {
  const status = reply.status === "failed" ? (STATUSES[reply.reason] ?? 403) : 200;
  return Response.json(reply, { status, headers: { "Cache-Control": "no-store", ...headers } });
}

async function serveButton(): Promise<Response> {
  const headers = { "Content-Type": "text/javascript; charset=utf-8", "Cache-Control": "max-age=600" };
  return new Response(await readFile(packagePath("dist", "button.js"), "utf8"), { headers });
}
