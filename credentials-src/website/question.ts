/** One thing that a site asks its visitors: making requests, tying them to a session, and taking each one's answer once. */
import type { Hex } from "viem";
import type { Connection } from "../chain/connection.ts";
import { InputError } from "../core/errors.ts";
import { packDocument } from "../core/link.ts";
import { rootsOf, type NamedRoot } from "../presentation/current.ts";
import { parsePresentation, type Presentation } from "../presentation/presentation.ts";
import { shortAnswerIn } from "../presentation/short.ts";
import { REJECTIONS, type AcceptedVerdict } from "../presentation/verdict.ts";
import { verify } from "../presentation/verify.ts";
import { alternativesOf } from "../request/alternatives.ts";
import { compilePart, keysFor } from "../request/compile.ts";
import { createRequest, warnOfSeveral, type RequestOptions } from "../request/create.ts";
import { parseOrigin, secureOriginOf } from "../request/origin.ts";
import type { PresentationRequest } from "../request/request.ts";
import { answerInToken, readAuthorizationRequest, toAuthorizationRequest } from "../standards/openid4vp.ts";
import { NOT_SHARED, type Log } from "./log.ts";
import type { Call, Mode, Outcome, Reply } from "./messages.ts";
import { randomDigits, type QuestionStore } from "./question-store.ts";

type Credentials = RequestOptions["credentials"];

export interface QuestionOptions extends Pick<RequestOptions, "scope" | "timeZone" | "onWarning"> {
  connection: Connection;
  /** The address of the holder's app, as `zkcred site` wrote it. */
  app: string;
  /** What to ask for. A function is called for each request. */
  credentials: Credentials | (() => Promise<Credentials>);
  /** For how many seconds a request is open: 600 by default. */
  validFor?: number;
  /** Accepts each holder only once. It needs a `scope`. */
  once?: boolean;
}

interface Place {
  /** The address to which another device posts its answer. It is on the origin that asks. */
  url: string;
  /** Where a redirect's answer goes. By default, straight to the page that asked. */
  returnUrl?: (state: string) => string;
  store: QuestionStore;
  log: Log;
}

/** A request that is open. */
interface Pending {
  session: string;
  mode: Mode;
  request: PresentationRequest;
  expires: number;
  /** For a redirect, the page that asked. */
  page?: string;
}

/** A valid answer, with the roots that it was proved under. */
export interface Checked {
  status: "verified";
  verdict: AcceptedVerdict<Hex>;
  roots: NamedRoot[];
}

type Failure = Outcome & { status: "failed" };

/** Hosts refuse a longer address, but never see its fragment. */
const MAX_QUERY_LENGTH = 6000;
const CODE_ATTEMPTS = 5;
/** What marks a request as used outlasts it, also where the servers' clocks differ. */
const MARGIN = 3_600_000;

export const UNAVAILABLE = failed("unavailable", "The site cannot check credentials just now.");
const LOST = failed("unavailable", "The site has lost track of this request. Please try again.");
const UNKNOWN = failed("unknown-request", "This request has expired, or was made in another browser.");

export function failed(reason: string, message: string): Failure {
  return { status: "failed", reason, message };
}

export class Question {
  readonly origin: string;

  constructor(
    private readonly options: QuestionOptions,
    private readonly place: Place,
  ) {
    this.origin = parseOrigin(place.url, "The site's address");
    if (!secureOriginOf(options.app)) throw new InputError("bad-origin", "`app` must be an https:// address.");
    if (options.once && !options.scope) throw new InputError("bad-request", "`once` needs a `scope`.");
  }

  /** Throws what would keep a visitor from being asked. */
  async tryOut(): Promise<void> {
    await Promise.all([this.newRequest(), this.place.store.readId()]);
  }

  /** Answers the button in the browser that has this session. */
  async take(session: string, call: Call): Promise<Checked | Exclude<Reply, { status: "verified" }>> {
    if (call.action === "ask") return this.ask(session, call);
    const [{ state }, { store }] = [call, this.place];
    const isOwn = (found: Pending): boolean =>
      found.session === session && (found.mode === "qr") !== (call.action === "answer");
    const pending = await this.find(state, isOwn);
    if ("reason" in pending) return pending;
    if (call.action === "answer") {
      const outcome = await this.check(pending, call.answer);
      return outcome.status === "verified" ? this.accept(state, pending, outcome) : outcome;
    }

    if (!(await store.read(`answered/${state}`))) {
      return { status: "waiting", ...((await store.read<true>(`declined/${state}`)) && { wasDeclined: true }) };
    }
    if (call.action === "poll") return { status: "answered" };
    const code = call.code.replace(/\s/g, "");
    for (let attempt = 0; attempt < CODE_ATTEMPTS; attempt++) {
      if (!(await store.add(`attempt/${state}/${attempt}`, true, pending.expires + MARGIN))) continue;
      const posted = /^\d{6}$/.test(code) && (await store.read<Checked>(`posted/${state}/${code}`));
      if (posted) return this.accept(state, pending, posted);
      if (attempt < CODE_ATTEMPTS - 1) return failed("wrong-code", "That is not the code on your other device.");
    }
    return failed("unknown-request", "A wrong code was given too often.");
  }

  /**
   * Takes an OpenID4VP response from another device. Whoever shows the QR code may have passed it on from their own
   * session, so an answer counts only once that session gives the code which the holder's device gets here. And whoever
   * sees the QR code can post, so neither an answer nor a refusal closes the request to others.
   */
  async takePosted(response: URLSearchParams): Promise<{ code?: string } | Failure> {
    const [state, { store }] = [response.get("state") ?? "", this.place];
    const pending = await this.find(state, ({ mode }) => mode === "qr");
    if ("reason" in pending) return pending;
    const { expires } = pending;
    if (response.has("error")) return store.add(`declined/${state}`, true, expires).then(() => ({}));
    const outcome = await this.check(pending, response.get("vp_token") ?? "");
    if (outcome.status === "failed") return outcome;
    if (await store.read(`used/${state}`)) return failed("nonce-used", REJECTIONS["nonce-used"]);
    const code = (BigInt(`0x${randomDigits(32)}`) % 1_000_000n).toString().padStart(6, "0");
    if (!(await store.add(`posted/${state}/${code}`, outcome, expires))) return UNAVAILABLE;
    await store.add(`answered/${state}`, true, expires);
    return { code };
  }

  /** The page from which this session asked by redirect. */
  async pageOf(session: string, state: string): Promise<string | Failure> {
    const pending = await this.find(state, (found) => found.session === session);
    return "reason" in pending ? pending : (pending.page ?? UNKNOWN);
  }

  private async find(state: string, fits: (pending: Pending) => boolean): Promise<Pending | Failure> {
    const { store, log } = this.place;
    if (!/^\w{32}$/.test(state)) return UNKNOWN;
    const pending = await store.read<Pending>(`request/${state}`);
    if (pending) return fits(pending) ? pending : UNKNOWN;
    if (!(await store.isForeign(state))) return UNKNOWN;
    log(NOT_SHARED);
    return LOST;
  }

  /** It also throws for keys that do not fit, so that this shows before a visitor has proved anything. */
  private async newRequest(): Promise<PresentationRequest> {
    const { connection, credentials, scope, timeZone, once, validFor = 600 } = this.options;
    const { onWarning = this.place.log } = this.options;
    const request = await createRequest(connection, {
      origin: this.origin,
      credentials: typeof credentials === "function" ? await credentials() : credentials,
      ...{ scope, timeZone, onWarning, validFor },
    });
    for (const asked of request.credentials.flatMap(alternativesOf)) {
      const part = await compilePart(connection, asked);
      keysFor(part);
      if (once) await warnOfSeveral(part.registry, { onWarning });
    }
    return request;
  }

  private async ask(
    session: string,
    { mode, returnTo = "" }: Call & { action: "ask" },
  ): Promise<Failure | (Reply & { status: "asked" })> {
    const [{ connection, app, validFor = 600 }, { url, returnUrl, store }] = [this.options, this.place];
    if (mode === "redirect" && (secureOriginOf(returnTo) !== this.origin || returnTo.includes("#"))) {
      return failed("bad-call", `The page is not on ${this.origin}.`);
    }
    let request = await this.newRequest();
    const [state, wallet] = [await store.newToken(20), `${app.replace(/\/+$/, "")}/present/`];
    const page = mode === "redirect" ? new URL(returnTo).href : undefined;
    let link = `${wallet}#${packDocument(request)}`;
    if (mode !== "popup") {
      const delivery = page
        ? ({ uri: returnUrl?.(state) ?? page, mode: "fragment" } as const)
        : ({ uri: url, mode: "direct_post" } as const);
      const parameters = await toAuthorizationRequest(connection, request, { ...delivery, state });
      const query = parameters.toString();
      link = wallet + (query.length > MAX_QUERY_LENGTH ? "#" : "?") + query;
      ({ request } = await readAuthorizationRequest(connection, parameters));
    }
    const expires = Date.now() + 1000 * validFor;
    await store.add(`request/${state}`, { session, mode, request, expires, page } satisfies Pending, expires);
    return { status: "asked", state, link };
  }

  /** A refusal leaves the request open, so that a stale answer can be made again. */
  private async check({ mode, request }: Pending, given: string): Promise<Checked | Failure> {
    let answer: string, presentation: Presentation;
    try {
      answer = mode === "popup" ? given : answerInToken(given);
      presentation = (await shortAnswerIn(answer)?.expand(request)) ?? parsePresentation(answer);
    } catch (error) {
      if (error instanceof InputError) return failed("malformed", error.message);
      throw error;
    }
    // The answer has been read, so whatever is thrown from here on is the site's own trouble.
    try {
      const verdict = await verify(this.options.connection, request, answer);
      if (!verdict.valid) return failed(verdict.reason, verdict.message);
      return { status: "verified", verdict, roots: rootsOf(presentation) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.place.log(error.message);
      return UNAVAILABLE;
    }
  }

  private async accept(state: string, { expires }: Pending, checked: Checked): Promise<Checked | Failure> {
    const isFirst = await this.place.store.add(`used/${state}`, true, expires + MARGIN);
    return isFirst ? checked : failed("nonce-used", REJECTIONS["nonce-used"]);
  }
}
