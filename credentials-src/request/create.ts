import { randomBytes } from "@noble/hashes/utils.js";
import { bytesToHex, zeroHash } from "viem";
import { latestBlock, timeAt, type Connection } from "../chain/connection.ts";
import { InputError } from "../errors.ts";
import { openRegistry } from "../registry/registry.ts";
import { dateAt, formatTime, HOUR } from "../schema/time.ts";
import { acceptCondition, parseCondition, type ConditionOptions } from "./condition-text.ts";
import type { Condition } from "./condition.ts";
import { compileRequest } from "./compile.ts";
import { MAX_CREDENTIALS, parseRequest, type CredentialRequest, type PresentationRequest } from "./request.ts";

export interface CredentialOptions {
  registry: string;
  reveal?: readonly string[];
  /** Conditions, as objects or as text such as `"credits >= 120"`. */
  where?: readonly (Condition | string)[];
}

export interface RequestOptions extends ConditionOptions {
  audience: string;
  /** Up to 4, each from another registry. One holder has to have them all. */
  credentials: readonly CredentialOptions[];
  scope?: string | null;
  /** For how many seconds an answer counts: an hour by default, and at most a year. */
  validFor?: number;
}

const MAX_VALID_FOR = 366 * 24 * HOUR;

/**
 * Makes a request with a fresh nonce. Keep it: a presentation is checked against the verifier's own copy.
 *
 * @example
 * await createRequest(connection, {
 *   audience: "bar.example",
 *   credentials: [{ registry, reveal: ["country"], where: ["born at least 18 years old"] }],
 * });
 */
export async function createRequest(connection: Connection, options: RequestOptions): Promise<PresentationRequest> {
  const { audience, scope = null, validFor = HOUR } = options;
  if (!Number.isInteger(validFor) || validFor < 1 || validFor > MAX_VALID_FOR) {
    throw new InputError("bad-request", `A request can be valid for 1 to ${MAX_VALID_FOR} whole seconds.`);
  }
  if (options.credentials.length > MAX_CREDENTIALS) {
    throw new InputError("bad-request", `A request can ask for at most ${MAX_CREDENTIALS} credentials.`);
  }
  const now = timeAt(await latestBlock(connection));
  // A mistyped zone is refused even where no age needs it.
  dateAt(now, options.timeZone);
  const request = parseRequest({
    type: "zkcred/request",
    version: 1,
    chainId: connection.chainId,
    audience,
    nonce: bytesToHex(randomBytes(32)),
    scope,
    deadline: formatTime(now + validFor),
    credentials: await Promise.all(options.credentials.map((asked) => readCredential(connection, asked, now, options))),
  });
  await compileRequest(connection, request);
  return request;
}

/**
 * The request for a holder who presents without being asked. It has no nonce, so anyone who sees the presentation
 * can show it again until its deadline, and verifiers mark it as replayable.
 */
export async function createUnaskedRequest(
  connection: Connection,
  options: Pick<RequestOptions, "credentials"> & ConditionOptions,
): Promise<PresentationRequest> {
  const { credentials, timeZone, onWarning } = options;
  const request = await createRequest(connection, { audience: "anyone", credentials, timeZone, onWarning });
  return { ...request, nonce: zeroHash, deadline: null };
}

async function readCredential(
  connection: Connection,
  { registry, reveal = [], where = [] }: CredentialOptions,
  now: number,
  options: ConditionOptions,
): Promise<CredentialRequest> {
  const { address, schema } = await openRegistry(connection, registry);
  return {
    registry: address,
    reveal: [...new Set(reveal)],
    where: where.map((given) =>
      typeof given === "string" ? parseCondition(schema, given, now, options) : acceptCondition(schema, given, options),
    ),
  };
}
