/** One thing that a site asks its visitors: making requests, tying them to a session, and taking each one's answer once. */
import { bytesToHex, randomBytes } from "@noble/hashes/utils.js";
import type { Hex } from "viem";
import type { Connection } from "../chain/connection.ts";
import { InputError } from "../core/errors.ts";
import { packDocument } from "../core/link.ts";
import { REJECTIONS, type AcceptedVerdict } from "../presentation/verdict.ts";
import { verify } from "../presentation/verify.ts";
import { createRequest, type RequestOptions } from "../request/create.ts";
import { parseOrigin, secureOriginOf } from "../request/origin.ts";
import type { PresentationRequest } from "../request/request.ts";
import { answerInToken, readAuthorizationRequest, toAuthorizationRequest } from "../standards/openid4vp.ts";
import type { Call, Mode, Outcome, Reply } from "./messages.ts";
import type { SessionStore } from "./store.ts";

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
  /** Keeps this question's keys apart from those of others in the store. */
  name: string;
  store: SessionStore;
}

/** A request that is open. */
interface Pending {
  session: string;
  mode: Mode;
  request: PresentationRequest;
  expires: number;
}

/** What another device has posted: nothing if its holder declined. */
type Posted = { verdict: AcceptedVerdict<Hex>; code: string } | null;

/** Hosts refuse a longer address, but never see its fragment. */
const MAX_QUERY_LENGTH = 6000;
const CODE_ATTEMPTS = 5;
/** What marks a request as used outlasts it, also where the servers' clocks differ. */
const MARGIN = 3_600_000;
const FOR_GOOD = Number.MAX_SAFE_INTEGER;

const UNKNOWN = failed("unknown-request", "This request has expired, or was made in another browser.");
const USED = failed("nonce-used", REJECTIONS["nonce-used"]);

export function failed(reason: string, message: string): Outcome & { status: "failed" } {
  return { status: "failed", reason, message };
}

export function randomToken(): string {
  return bytesToHex(randomBytes(16));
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

  /** Answers the button in the browser that has this session. */
  async take(session: string, call: Call): Promise<Reply> {
    if (call.action === "ask") return this.ask(session, call);
    const { state } = call;
    const pending = await this.read<Pending>(`request/${state}`);
    if (pending?.session !== session || (pending.mode === "qr") === (call.action === "answer")) return UNKNOWN;
    if (call.action === "answer") {
      const outcome = await this.check(pending, call.answer);
      return outcome.status === "verified" ? this.accept(state, pending, outcome.verdict) : outcome;
    }

    const posted = await this.read<Posted>(`posted/${state}`);
    if (!posted) return { status: posted === null ? "declined" : "waiting" };
    if (call.action === "poll") return { status: "answered" };
    for (let attempt = 0; attempt < CODE_ATTEMPTS; attempt++) {
      if (!(await this.add(`attempt/${state}/${attempt}`, true, pending.expires + MARGIN))) continue;
      if (call.code.replace(/\s/g, "") === posted.code) return this.accept(state, pending, posted.verdict);
      if (attempt < CODE_ATTEMPTS - 1) return failed("wrong-code", "That is not the code on your other device.");
    }
    return failed("unknown-request", "A wrong code was given too often.");
  }

  /**
   * Takes an OpenID4VP response from another device. Whoever shows the QR code may have passed it on from their own
   * session, so the answer counts only once that session gives the code which the holder's device gets here.
   */
  async takePosted(response: URLSearchParams): Promise<{ code?: string } | ReturnType<typeof failed>> {
    const state = response.get("state") ?? "";
    const pending = /^\w{32}$/.test(state) ? await this.read<Pending>(`request/${state}`) : undefined;
    if (pending?.mode !== "qr") return UNKNOWN;
    let posted: Posted = null;
    if (!response.has("error")) {
      const outcome = await this.check(pending, response.get("vp_token") ?? "");
      if (outcome.status === "failed") return outcome;
      const digits = (BigInt(`0x${randomToken()}`) % 1_000_000n).toString().padStart(6, "0");
      posted = { verdict: outcome.verdict, code: digits };
    }
    return (await this.add(`posted/${state}`, posted, pending.expires + MARGIN)) ? { code: posted?.code } : USED;
  }

  private async ask(session: string, { mode, returnTo = "" }: Call & { action: "ask" }): Promise<Reply> {
    const { connection, app, credentials, scope, timeZone, onWarning, validFor = 600 } = this.options;
    if (mode === "redirect" && (secureOriginOf(returnTo) !== this.origin || returnTo.includes("#"))) {
      return failed("bad-call", `The page is not on ${this.origin}.`);
    }
    const [state, page] = [randomToken(), `${app.replace(/\/+$/, "")}/present/`];
    let request = await createRequest(connection, {
      origin: this.origin,
      credentials: typeof credentials === "function" ? await credentials() : credentials,
      ...{ scope, timeZone, onWarning, validFor },
    });
    let link = `${page}#${packDocument(request)}`;
    if (mode !== "popup") {
      const delivery =
        mode === "qr"
          ? ({ uri: this.place.url, mode: "direct_post" } as const)
          : ({ uri: returnTo, mode: "fragment" } as const);
      const parameters = await toAuthorizationRequest(connection, request, { ...delivery, state });
      const query = parameters.toString();
      link = page + (query.length > MAX_QUERY_LENGTH ? "#" : "?") + query;
      ({ request } = await readAuthorizationRequest(connection, parameters));
    }
    const expires = Date.now() + 1000 * validFor;
    await this.add(`request/${state}`, { session, mode, request, expires } satisfies Pending, expires);
    return { status: "asked", state, link };
  }

  /** A refusal leaves the request open, so that a stale answer can be made again. */
  private async check({ mode, request }: Pending, answer: string): Promise<Exclude<Outcome, { status: "declined" }>> {
    try {
      const verdict = await verify(this.options.connection, request, mode === "popup" ? answer : answerInToken(answer));
      return verdict.valid ? { status: "verified", verdict } : failed(verdict.reason, verdict.message);
    } catch (error) {
      if (error instanceof InputError) return failed("malformed", error.message);
      throw error;
    }
  }

  private async accept(state: string, { expires }: Pending, verdict: AcceptedVerdict<Hex>): Promise<Outcome> {
    if (!(await this.add(`used/${state}`, true, expires + MARGIN))) return USED;
    // A pseudonym belongs to an origin and a scope, and stays used when the rest of the question changes.
    if (this.options.once && !(await this.place.store.add(`pseudonym/${verdict.pseudonym}`, "true", FOR_GOOD))) {
      return failed("pseudonym-used", "You have been accepted before, and can be only once.");
    }
    return { status: "verified", verdict };
  }

  async read<T>(key: string): Promise<T | undefined> {
    const text = await this.place.store.get(`${this.place.name}/${key}`);
    return text === undefined ? undefined : (JSON.parse(text) as T);
  }

  add(key: string, value: unknown, expires: number): Promise<boolean> {
    return this.place.store.add(`${this.place.name}/${key}`, JSON.stringify(value), expires);
  }

  delete(key: string): Promise<void> {
    return this.place.store.delete(`${this.place.name}/${key}`);
  }
}
