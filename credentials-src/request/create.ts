import { randomBytes } from "@noble/hashes/utils.js";
import { bytesToHex, zeroHash } from "viem";
import { latestBlock, timeAt, type Connection } from "../chain/connection.ts";
import { unlessSilent } from "../chain/silence.ts";
import { InputError } from "../core/errors.ts";
import { hasEmailSchema } from "../registry/email-schema.ts";
import { findEmailEnroller } from "../registry/enrollers.ts";
import { isOwnersKey, readState, type Registry } from "../registry/registry.ts";
import { dateAt, formatTime, HOUR } from "../schema/time.ts";
import { compilePart } from "./compile.ts";
import type { ConditionOptions } from "./condition-text.ts";
import { readCredentials, type ChoiceOptions, type CredentialOptions } from "./credential-options.ts";
import { parseOrigin } from "./origin.ts";
import { alternativesOf } from "./alternatives.ts";
import { namesRoot, parseRequest, versionFor, type PresentationRequest } from "./request.ts";

export interface RequestOptions extends ConditionOptions {
  /** Who asks, in your own words. Give this or `origin`. */
  audience?: string;
  /** The website that asks, such as `"https://shop.example"`. Holders' apps answer to that site alone. */
  origin?: string;
  /** Up to 4, each from another registry. One holder has to have them all. */
  credentials: readonly (CredentialOptions | ChoiceOptions)[];
  scope?: string | null;
  /** Lets any number of holders answer, as at a door. */
  standing?: boolean;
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
  const { scope = null, validFor = HOUR } = options;
  if (!Number.isInteger(validFor) || validFor < 1 || validFor > MAX_VALID_FOR) {
    throw new InputError("bad-request", `A request can be valid for 1 to ${MAX_VALID_FOR} whole seconds.`);
  }
  if ((options.audience === undefined) === (options.origin === undefined)) {
    throw new InputError("bad-request", "A request says who asks with either an audience or an origin.");
  }
  const origin = options.origin === undefined ? undefined : parseOrigin(options.origin);
  const now = connection.offline
    ? Math.floor(Date.now() / 1000)
    : timeAt(await unlessSilent(connection.client, () => latestBlock(connection)));
  // A mistyped zone is refused even where no age needs it.
  dateAt(now, options.timeZone);
  const members = {
    ...(origin && { origin }),
    ...(options.standing && { standing: true as const }),
    credentials: await readCredentials(connection, options.credentials, now, options),
  };
  const request = parseRequest({
    type: "zkcred/request",
    version: versionFor(members),
    chainId: connection.chainId,
    audience: origin ?? options.audience,
    nonce: bytesToHex(randomBytes(32)),
    scope,
    deadline: formatTime(now + validFor),
    ...members,
  });
  const parts = await Promise.all(
    request.credentials.flatMap(alternativesOf).map((asked) => compilePart(connection, asked)),
  );
  // A website's scope signs people in, and need not count them.
  if (scope !== null && !origin && !connection.offline) {
    for (const { registry } of parts) await warnOfSeveral(registry, options);
  }
  return request;
}

/** Warns whoever counts holders by a scope, if e-mail may have given one address several credentials. */
export async function warnOfSeveral(registry: Registry, { onWarning = console.warn }: ConditionOptions): Promise<void> {
  if (!hasEmailSchema(registry)) return;
  const [enroller, { keys }] = await unlessSilent(registry.connection.client, () =>
    Promise.all([findEmailEnroller(registry), readState(registry)]),
  );
  // A change of owner ends an enroller, and the next one knows nothing of the addresses that it has seen.
  const hasEarlier = Boolean(keys.findLast(isOwnersKey)?.firstIndex);
  const outcome = "so a scope does not count them once.";
  if (enroller?.oncePerAddress === false) {
    onWarning(`One person can enrol in ${registry.address} by e-mail many times, ${outcome}`);
  } else if (hasEarlier) {
    onWarning(
      `People who enrolled in ${registry.address} under an earlier owner may hold several credentials, ${outcome}`,
    );
  }
}

/**
 * The request for a holder who presents without being asked. It has no nonce, so anyone who sees the presentation
 * can show it again until its deadline, and verifiers mark it as replayable.
 */
export async function createUnaskedRequest(
  connection: Connection,
  options: { credentials: readonly CredentialOptions[] } & ConditionOptions,
): Promise<PresentationRequest> {
  const { credentials, timeZone, onWarning } = options;
  const request = await createRequest(connection, { audience: "anyone", credentials, timeZone, onWarning });
  if (namesRoot(request)) throw new InputError("bad-request", "Only a verifier's own request can name a root.");
  return { ...request, nonce: zeroHash, deadline: null };
}
