import { getAddress, keccak256, stringToBytes, zeroHash, type Address, type Hex } from "viem";
import * as z from "zod/mini";
import { addressShape, bytesShape, malformed, readDocument } from "../core/document.ts";
import { unpackText } from "../core/link.ts";
import { MAX_CLAIMS } from "../schema/schema.ts";
import { timeToSeconds } from "../schema/time.ts";
import { alternativesOf, MAX_ALTERNATIVES } from "./alternatives.ts";
import { COMPARISON_OPERATORS, MAX_SET_VALUES, type Condition } from "./condition.ts";
import { secureOriginOf } from "./origin.ts";

/** What a request asks of one credential. */
export interface CredentialRequest {
  registry: Address;
  reveal: string[];
  where: Condition[];
  /** The root to prove under, whatever has been revoked since. It fixes who can answer, and shows that they could by then. */
  root?: Hex;
  /** Credentials that are accepted in its place. The verifier learns which one answers. */
  or?: CredentialRequest[];
}

/** A verifier's question. Every member is bound into the proofs that answer it. */
export interface PresentationRequest {
  type: "zkcred/request";
  /** It is 2 if the request has an origin, is standing, or offers a choice of credentials, and 3 if it names a root. */
  version: 1 | 2 | 3;
  chainId: number;
  /** Who asks, in the verifier's own words: nothing vouches for it. With an `origin`, it repeats that. */
  audience: string;
  /** The website that asks. A holder's app gives the answer to that site alone. */
  origin?: string;
  /** Any number of holders may answer, as at a door. A store then refuses each answer's second use. */
  standing?: true;
  /** Random. It is 0 when the holder presents unasked. */
  nonce: Hex;
  /** With a scope, this audience gets the same pseudonym from the same holder each time. */
  scope: string | null;
  /** A UTC time, or null for a policy that does not end. */
  deadline: string | null;
  credentials: CredentialRequest[];
}

export const MAX_CREDENTIALS = 4;
export const MAX_LABEL_LENGTH = 256;

/** @internal */
export const timeShape = z.string().check(z.refine((time) => timeToSeconds(time) !== undefined));

const labelShape = z.string().check(
  z.minLength(1),
  z.maxLength(MAX_LABEL_LENGTH),
  z.refine((text) => !/\p{Cs}/u.test(text)),
);
const operandShape = z.union([z.string(), z.boolean()]);
const conditionShape = z.discriminatedUnion("op", [
  z.strictObject({ claim: z.string(), op: z.enum(COMPARISON_OPERATORS), value: operandShape }),
  z.strictObject({ claim: z.string(), op: z.literal("between"), min: operandShape, max: operandShape }),
  z.strictObject({
    claim: z.string(),
    op: z.enum(["in", "not in"]),
    values: z.array(operandShape).check(z.maxLength(MAX_SET_VALUES)),
  }),
]);

/** Unknown members are refused, here and below: one that was dropped might have been a condition. */
const askedShape = z.strictObject({
  registry: addressShape,
  reveal: z.array(z.string()).check(z.maxLength(MAX_CLAIMS)),
  where: z.array(conditionShape),
});
const rootedShape = z.extend(askedShape, { root: z.optional(bytesShape(32)) });
const orShape = z.optional(z.array(rootedShape).check(z.minLength(1), z.maxLength(MAX_ALTERNATIVES - 1)));

/** @internal */
export const credentialsShape = z.array(askedShape).check(z.minLength(1), z.maxLength(MAX_CREDENTIALS));

/** The members come out in this order, which `hashRequest` relies on. */
const requestShape = z.strictObject({
  type: z.literal("zkcred/request"),
  version: z.literal([1, 2, 3]),
  chainId: z.int().check(z.minimum(1)),
  audience: labelShape,
  origin: z.optional(z.string().check(z.refine((origin) => secureOriginOf(origin) === origin))),
  standing: z.optional(z.literal(true)),
  nonce: bytesShape(32),
  scope: z.nullable(labelShape),
  deadline: z.nullable(timeShape),
  credentials: z.array(z.extend(rootedShape, { or: orShape })).check(z.minLength(1), z.maxLength(MAX_CREDENTIALS)),
});

/** Reads a request from JSON text, a link or a parsed value. Its conditions meet their schemas only when it is used. */
export function parseRequest(input: unknown): PresentationRequest {
  const request = readDocument("request", requestShape, unpackText("request", input), [1, 2, 3]);
  const { version, audience, origin, standing, credentials } = request;
  const registries = credentials.flatMap(alternativesOf).map(({ registry }) => registry);
  // One credential could answer both parts, which is not what the verifier would believe.
  if (new Set(registries).size < registries.length) throw malformed("request", "it names a registry twice");
  if (version < versionFor(request))
    throw malformed("request", `"origin", "standing" and "or" need version 2, and "root" 3`);
  if (origin && origin !== audience) throw malformed("request", "its audience is not its origin");
  if (origin && standing) throw malformed("request", "one from a website cannot be standing");
  if (version > 1 && isUnasked(request)) throw malformed("request", "its nonce is 0");
  return request;
}

/** The lowest version that can hold a request, so that as many readers as possible can open it. */
export function versionFor(request: Pick<PresentationRequest, "origin" | "standing" | "credentials">): 1 | 2 | 3 {
  if (namesRoot(request)) return 3;
  return request.origin || request.standing || request.credentials.some(({ or }) => or) ? 2 : 1;
}

export function namesRoot({ credentials }: Pick<PresentationRequest, "credentials">): boolean {
  return credentials.flatMap(alternativesOf).some(({ root }) => root);
}

/** The hash of every member of a parsed request. */
export function hashRequest(request: PresentationRequest): Hex {
  return keccak256(stringToBytes(JSON.stringify(request)));
}

/** Whether the holder made up the request, so that a presentation of it proves nothing about who is showing it. */
export function isUnasked(request: PresentationRequest): boolean {
  return request.nonce === zeroHash;
}

/** The audience that a `CredentialGate` has. */
export function contractAudience(chainId: number, address: Address): string {
  return `eip155:${chainId}:${address.toLowerCase()}`;
}

/**
 * The contract that a request claims to come from, if any. Whoever wrote such a request chose the account that may
 * use the answer, so a holder's app answers only those that it built itself with `readGateRequest`.
 */
export function audienceContract({ audience }: PresentationRequest): Address | undefined {
  const match = /^eip155:\d+:(0x[0-9a-f]{40})$/.exec(audience);
  return match ? getAddress(match[1]) : undefined;
}
