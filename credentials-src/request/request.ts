import { getAddress, zeroHash, type Address, type Hex } from "viem";
import * as z from "zod/mini";
import { addressShape, bytesShape, malformed, readDocument } from "../document.ts";
import { unpackText } from "../link.ts";
import { MAX_CLAIMS } from "../schema/schema.ts";
import { timeToSeconds } from "../schema/time.ts";
import { COMPARISON_OPERATORS, MAX_SET_VALUES, type Condition } from "./condition.ts";

/** What a request asks of one credential. */
export interface CredentialRequest {
  registry: Address;
  reveal: string[];
  where: Condition[];
}

/** A verifier's question. Every member is bound into the proofs that answer it. */
export interface PresentationRequest {
  type: "zkcred/request";
  version: 1;
  chainId: number;
  /** Who asks, in the verifier's own words: nothing vouches for it. */
  audience: string;
  /** Random. It is 0 when the holder presents unasked. */
  nonce: Hex;
  /** With a scope, this audience gets the same pseudonym from the same holder each time. */
  scope: string | null;
  /** A UTC time, or null for a standing policy. */
  deadline: string | null;
  credentials: CredentialRequest[];
}

export const MAX_CREDENTIALS = 4;
export const MAX_LABEL_LENGTH = 256;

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
export const credentialsShape = z
  .array(
    z.strictObject({
      registry: addressShape,
      reveal: z.array(z.string()).check(z.maxLength(MAX_CLAIMS)),
      where: z.array(conditionShape),
    }),
  )
  .check(z.minLength(1), z.maxLength(MAX_CREDENTIALS));

const requestShape = z.strictObject({
  type: z.literal("zkcred/request"),
  version: z.literal(1),
  chainId: z.int().check(z.minimum(1)),
  audience: labelShape,
  nonce: bytesShape(32),
  scope: z.nullable(labelShape),
  deadline: z.nullable(timeShape),
  credentials: credentialsShape,
});

/** Reads a request from JSON text, a link or a parsed value. Its conditions meet their schemas only when it is used. */
export function parseRequest(input: unknown): PresentationRequest {
  const request = readDocument("request", requestShape, unpackText("request", input));
  // One credential could answer both parts, which is not what the verifier would believe.
  if (new Set(request.credentials.map(({ registry }) => registry)).size < request.credentials.length) {
    throw malformed("request", "it names a registry twice");
  }
  return request;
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
