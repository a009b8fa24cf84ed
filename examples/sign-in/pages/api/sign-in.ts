/**
 * Signs a holder in. GET returns a request and ties it to the browser with a cookie. POST takes the presentation.
 * From then on GET returns the user: the holder's pseudonym for this site, the same at every sign-in.
 * Sessions are kept in memory here; a real site keeps them in its database.
 */
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import type { NextApiRequest, NextApiResponse } from "next";
import { ChainError, connect, createRequest, InputError, parseManifest, verify } from "zk-credentials-db";
import type { Connection, PresentationRequest } from "zk-credentials-db";

type Session = { until: number } & ({ request: PresentationRequest } | { user: string });

const { REGISTRY = "", AUDIENCE = "sign-in.example", ZKCRED_RPC_URL, ZKCRED_DEPLOYMENT, MANIFEST } = process.env;
const REQUEST_SECONDS = 300;
const SESSION_SECONDS = 8 * 3600;
const MAX_SESSIONS = 100_000;

const sessions = new Map<string, Session>();

export default async function signIn(incoming: NextApiRequest, response: NextApiResponse): Promise<void> {
  response.setHeader("Cache-Control", "no-store");
  const id = incoming.cookies.session ?? "";
  const found = sessions.get(id);
  const session = found && found.until > Date.now() ? found : undefined;
  try {
    if (session && "user" in session) return response.json({ user: session.user });
    if (incoming.method === "GET") return response.json({ request: await ask(response) });
    if (incoming.method !== "POST") return response.status(405).json({ error: "Use GET or POST." });
    if (!session) return response.status(401).json({ error: "Ask for a request first." });

    const { valid, pseudonym, message } = await verify(await openConnection(), session.request, incoming.body);
    if (!valid || !pseudonym) return response.status(401).json({ error: message });
    // The request goes with its session, so its nonce works once, even for two posts at the same time.
    if (!sessions.delete(id)) return response.status(401).json({ error: "This request has been answered." });
    startSession(response, { user: pseudonym }, SESSION_SECONDS);
    response.json({ user: pseudonym });
  } catch (error) {
    if (!(error instanceof InputError || error instanceof ChainError)) throw error;
    response.status(error instanceof InputError ? 400 : 503).json({ error: error.message });
  }
}

async function ask(response: NextApiResponse): Promise<PresentationRequest> {
  const request = await createRequest(await openConnection(), {
    audience: AUDIENCE,
    scope: "sign-in",
    validFor: REQUEST_SECONDS,
    credentials: [{ registry: REGISTRY }],
  });
  startSession(response, { request }, REQUEST_SECONDS);
  return request;
}

function startSession(
  response: NextApiResponse,
  content: { request: PresentationRequest } | { user: string },
  seconds: number,
): void {
  if (sessions.size >= MAX_SESSIONS) sessions.delete(sessions.keys().next().value ?? "");
  const id = randomUUID();
  sessions.set(id, { ...content, until: Date.now() + 1000 * seconds });
  response.setHeader("Set-Cookie", `session=${id}; Max-Age=${seconds}; Path=/; HttpOnly; Secure; SameSite=Strict`);
}

/** Off a local chain it takes the deployment's record and the bundle's manifest, but no proving key. */
function openConnection(): Promise<Connection> {
  return connect({
    rpcUrl: ZKCRED_RPC_URL,
    deployments: ZKCRED_DEPLOYMENT ? [readFileSync(ZKCRED_DEPLOYMENT, "utf8")] : [],
    bundles: MANIFEST ? [{ manifest: parseManifest(readFileSync(MANIFEST, "utf8")) }] : [],
  });
}
