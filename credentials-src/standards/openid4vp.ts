/** OpenID for Verifiable Presentations 1.0, with unsigned requests under the prefix `redirect_uri:`. */
import { keccak256, stringToBytes } from "viem";
import * as z from "zod/mini";
import type { Connection } from "../chain/connection.ts";
import { malformed, MAX_DOCUMENT_LENGTH, readJson, readShape } from "../core/document.ts";
import { quote } from "../core/errors.ts";
import type { Presentation } from "../presentation/presentation.ts";
import { readCredentials } from "../request/credential-options.ts";
import { secureOriginOf } from "../request/origin.ts";
import { parseRequest, type PresentationRequest } from "../request/request.ts";
import { readDcql, toDcql } from "./dcql.ts";

/** Where the answer goes, and how: in the fragment of a redirect, or by a POST from another device. */
interface Delivery {
  uri: string;
  mode: "fragment" | "direct_post";
  state?: string;
}

/** An authorization request, as the holder's app and the verifier both read it. */
export interface Authorization extends Delivery {
  /** What is proved and verified. Its nonce also covers `uri` and `mode`. */
  request: PresentationRequest;
  /** The query's id for each registry. */
  ids: Record<string, string>;
}

const PREFIX = "redirect_uri:";
const URI_PARAMETERS = { fragment: "redirect_uri", direct_post: "response_uri" };
/** To ignore any of these would change what is asked. */
const UNSUPPORTED = ["request", "request_uri", "scope", "presentation_definition", "transaction_data"];

/** Both sides have to count an age alike. Each day begins last in this zone, so nobody comes of age early. */
const AGE_OPTIONS = { timeZone: "Etc/GMT+12", onWarning: (): void => undefined };

const tokenShape = z.record(z.string(), z.array(z.string()).check(z.length(1)));

/** The parameters that ask a request's question. Its answer is checked against `readAuthorizationRequest` of them. */
export async function toAuthorizationRequest(
  connection: Connection,
  request: PresentationRequest,
  { uri, mode, state }: Delivery,
): Promise<URLSearchParams> {
  return new URLSearchParams({
    client_id: PREFIX + uri,
    response_type: "vp_token",
    // `fragment` is the default, and some readers refuse it by name.
    ...(mode !== "fragment" && { response_mode: mode }),
    [URI_PARAMETERS[mode]]: uri,
    nonce: request.nonce.slice(-32),
    ...(state !== undefined && { state }),
    dcql_query: JSON.stringify(await toDcql(connection, request)),
    client_metadata: JSON.stringify({ vp_formats_supported: { zkcred: {} } }),
    ...(request.scope !== null && { zkcred_scope: request.scope }),
    ...(request.deadline !== null && { zkcred_deadline: request.deadline }),
  });
}

/**
 * Reads an OpenID4VP request from its link or its parameters. A verifier calls it when it makes the request, and keeps
 * the result's `request` for `verify`.
 *
 * @example
 * const { request } = await readAuthorizationRequest(connection, link);
 * const verdict = await verify(connection, request, answerInToken(response.vp_token));
 */
export async function readAuthorizationRequest(
  connection: Connection,
  input: string | URLSearchParams,
): Promise<Authorization> {
  const parameters = typeof input === "string" ? parametersIn(input) : input;
  const need = (name: string): string => parameters.get(name) || refuse(`it has no ${name}`);
  const names = [...parameters.keys()];
  if (new Set(names).size < names.length) refuse("it has a parameter twice");
  for (const name of UNSUPPORTED) if (parameters.has(name)) refuse(`its parameter ${name} is not supported`);
  if (need("response_type") !== "vp_token") refuse("its response_type must be vp_token");
  const mode = parameters.get("response_mode") ?? "fragment";
  if (mode !== "fragment" && mode !== "direct_post") {
    refuse(`its response_mode must be fragment or direct_post, not ${quote(mode)}`);
  }

  if (!need("client_id").startsWith(PREFIX)) refuse(`its client_id must start with "${PREFIX}"`);
  const uri = need("client_id").slice(PREFIX.length);
  const origin = uri.includes("#") ? undefined : secureOriginOf(uri);
  if (!origin) refuse("its answer must go to an https:// address with no fragment");
  for (const name of Object.values(URI_PARAMETERS)) {
    const isRight = name === URI_PARAMETERS[mode] && parameters.get(name) === uri;
    if (parameters.has(name) && !isRight) refuse(`its ${name} does not fit its client_id and response_mode`);
  }

  // An answer that is drawn to another page of the same site, or is sent in another way, is then one to another request.
  const nonce = keccak256(stringToBytes(JSON.stringify(["zkcred/openid4vp/2", uri, mode, need("nonce")])));
  const { credentials, ids } = await readDcql(connection, need("dcql_query"));
  const request = parseRequest({
    type: "zkcred/request",
    version: 2,
    chainId: connection.chainId,
    audience: origin,
    origin,
    nonce,
    scope: parameters.get("zkcred_scope"),
    deadline: parameters.get("zkcred_deadline"),
    credentials: await readCredentials(connection, credentials, Date.now() / 1000, AGE_OPTIONS),
  });
  return { request, ids, uri, mode, state: parameters.get("state") ?? undefined };
}

/** The parameters of the response. Whatever keeps a holder from answering, it is the same `access_denied`. */
export function toAuthorizationResponse(
  { ids, state }: Authorization,
  answer?: { presentation: Presentation; line: string },
): URLSearchParams {
  const token = answer?.presentation.request.credentials.map(({ registry }, i) => [
    ids[answer.presentation.answers[i].registry ?? registry],
    [answer.line],
  ]);
  return new URLSearchParams({
    ...(token ? { vp_token: JSON.stringify(Object.fromEntries(token)) } : { error: "access_denied" }),
    ...(state !== undefined && { state }),
  });
}

/** What `verify` takes, from a response's `vp_token`. One answer covers all credentials, and stands under each id. */
export function answerInToken(token: unknown): string {
  const answers = new Set(Object.values(readShape("presentation", tokenShape, readJson("presentation", token))).flat());
  if (answers.size !== 1) throw malformed("presentation", "its vp_token must have one answer");
  return [...answers][0];
}

/** They stand in a link's query or, where that would be too long for a host, in its fragment. */
function parametersIn(text: string): URLSearchParams {
  if (text.length > MAX_DOCUMENT_LENGTH) refuse(`it is longer than ${MAX_DOCUMENT_LENGTH} characters`);
  const link = text.trim();
  if (!URL.canParse(link)) return new URLSearchParams(link);
  const { searchParams, hash } = new URL(link);
  return searchParams.has("client_id") ? searchParams : new URLSearchParams(hash.slice(1));
}

function refuse(cause: string): never {
  throw malformed("request", cause);
}
