/** The cookie by which a handler knows a browser, and the verdicts that it remembers. */
import type { Hex } from "viem";
import type { Connection } from "../chain/connection.ts";
import { areCurrent } from "../presentation/current.ts";
import type { AcceptedVerdict } from "../presentation/verdict.ts";
import { NOT_SHARED, type Log } from "./log.ts";
import type { Checked } from "./question.ts";
import { hash, type QuestionStore } from "./question-store.ts";

/** A standard `Request`, one of Node or Express, or anything else that has their headers. */
export interface WithHeaders {
  headers: Headers | Record<string, string | string[] | undefined>;
}

interface SessionOptions {
  connection: Connection;
  store: QuestionStore;
  name: string;
  isSecure: boolean;
  /** In seconds. */
  lifetime: number;
  log: Log;
}

/** One from format 2 has the verdict alone. */
type Session = AcceptedVerdict<Hex> & { roots?: Checked["roots"]; since?: number };

export function headerOf({ headers }: WithHeaders, name: string): string {
  const value = typeof headers.get === "function" ? headers.get(name) : Reflect.get(headers, name);
  return [value ?? []].flat().join("; ");
}

export class Sessions {
  private readonly cookieName: string;

  constructor(private readonly options: SessionOptions) {
    // With this prefix, no subdomain can plant a cookie that it knows.
    this.cookieName = `${options.isSecure ? "__Host-" : ""}zkcred-${options.name}`;
  }

  /** The prefix protects only a cookie of exactly this name, so nothing but a semicolon and spaces may stand before it. */
  tokenOf(request: WithHeaders): string | undefined {
    return new RegExp(`(?:^|;) *${this.cookieName}=([0-9a-f]{32,44})(?:;|$)`).exec(headerOf(request, "cookie"))?.[1];
  }

  cookie(token: string, seconds?: number): Record<string, string> {
    const more = [
      ...(this.options.isSecure ? ["Secure"] : []),
      ...(seconds === undefined ? [] : [`Max-Age=${seconds}`]),
    ];
    return { "Set-Cookie": [`${this.cookieName}=${token}`, "Path=/", "HttpOnly", "SameSite=Lax", ...more].join("; ") };
  }

  /** The store has only a hash, so reading it gives nobody a session. */
  keyOf(token: string): string {
    return `session/${hash(token)}`;
  }

  /** Returns a new token, so that one which was known beforehand is worth nothing. */
  async open({ verdict, roots }: Checked): Promise<string> {
    const { store, lifetime } = this.options;
    const [token, since] = [await store.newToken(32), Date.now()];
    await store.add(this.keyOf(token), { ...verdict, roots, since } satisfies Session, since + 1000 * lifetime);
    return token;
  }

  close(token: string): Promise<void> {
    return this.options.store.delete(this.keyOf(token));
  }

  /** A store cannot be searched, so this notes the time up to which a pseudonym's sessions no longer count. */
  async closeAll(pseudonym: string): Promise<void> {
    const { store, lifetime } = this.options;
    const [key, now] = [`ended/${pseudonym.toLowerCase()}`, Date.now()];
    await store.delete(key);
    await store.add(key, now, now + 1000 * lifetime);
  }

  async verdictOf(request: WithHeaders, recheck = false): Promise<AcceptedVerdict<Hex> | undefined> {
    const { connection, store, log } = this.options;
    const token = this.tokenOf(request);
    if (token === undefined) return undefined;
    const session = await store.read<Session>(this.keyOf(token));
    if (!session) return void ((await store.isForeign(token)) && log(NOT_SHARED));

    const { roots, since = 0, ...verdict } = session;
    const isEnded = since <= ((await store.read<number>(`ended/${verdict.pseudonym}`)) ?? -1);
    if (!isEnded && (!recheck || (roots && (await areCurrent(connection, roots))))) return verdict;
    await this.close(token);
    return undefined;
  }
}
