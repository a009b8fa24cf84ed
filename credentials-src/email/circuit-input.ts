/** The numbers of circuits/EnrolByEmail.circom. */
import { poseidon1 } from "poseidon-lite/poseidon1";
import { poseidon3 } from "poseidon-lite/poseidon3";
import { poseidon4 } from "poseidon-lite/poseidon4";
import { bytesToBigInt, hexToBytes, type Hex } from "viem";
import { emailSchema } from "../registry/email-schema.ts";
import { encodeClaims, hashClaims } from "../registry/leaf.ts";
import { fromBinary } from "./mail-file.ts";
import { MAX_DOMAIN_BYTES, MAX_HEADER_BYTES, MAX_LOCAL_PART_BYTES, type SignedHeaders } from "./signed-headers.ts";

/** The public inputs in their order. The last two are arrays. */
export const EMAIL_SIGNALS = [
  "leaf",
  "context",
  "occasion",
  "nullifier",
  "addressScope",
  "addressTag",
  "claim",
  "expiry",
  "domain",
  "modulus",
] as const;

const WORD_BYTES = 31;
const MODULUS_BYTES = 9 * WORD_BYTES;
const [LIMBS, LIMB_BITS] = [17, 121];
const CODE_DIGITS = 30;
export const CODE_LENGTH = "ZKCRED".length + CODE_DIGITS;

/** A signed mail, and what the enroller and the holder add to it. */
export interface MailGrounds {
  headers: SignedHeaders;
  signature: Uint8Array;
  modulus: Hex;
  secret: bigint;
  occasion: bigint;
  /** 0 unless an address enrols once. */
  addressScope: bigint;
}

/** It is in capitals, because some mail programs capitalise the first letter of a subject. */
export function codeOf(secret: bigint, occasion: bigint): string {
  const digits = poseidon3([secret, occasion, 0n]).toString(16).padStart(CODE_DIGITS, "0");
  return `ZKCRED${digits.slice(-CODE_DIGITS).toUpperCase()}`;
}

export function tagsOf(grounds: MailGrounds): { nullifier: bigint; addressTag: bigint } {
  const { headers, secret, occasion, addressScope } = grounds;
  return {
    nullifier: poseidon4([secret, occasion, headers.fingerprint, 0n]),
    addressTag: addressScope && poseidon4([addressScope, ...toWords(fill(headers.mailbox, MAX_LOCAL_PART_BYTES))]),
  };
}

export function emailInput(
  grounds: MailGrounds,
  { context, expiry, salt }: Record<"context" | "expiry" | "salt", bigint>,
): { leaf: bigint } & Record<string, bigint | bigint[]> {
  const { headers, secret, occasion, addressScope } = grounds;
  const claims = encodeClaims(emailSchema(headers.domain), { domain: headers.domain });
  const modulus = hexToBytes(grounds.modulus);
  const signature = bytesToBigInt(grounds.signature);
  return {
    leaf: poseidon4([poseidon1([secret]), hashClaims(claims), expiry, salt]),
    context,
    occasion,
    ...tagsOf(grounds),
    addressScope,
    claim: claims[0],
    expiry,
    domain: toWords(fill(headers.domain, MAX_DOMAIN_BYTES)),
    modulus: toWords(Uint8Array.of(...new Uint8Array(MODULUS_BYTES - modulus.length), ...modulus)),
    headers: Array.from(fill(headers.text, MAX_HEADER_BYTES), BigInt),
    signature: Array.from({ length: LIMBS }, (_, i) => BigInt.asUintN(LIMB_BITS, signature >> BigInt(LIMB_BITS * i))),
    secret,
    salt,
  };
}

function fill(text: string, length: number): Uint8Array {
  return fromBinary(text.padEnd(length, "\0"));
}

/** Big-endian words, the last filled up with zeros. */
function toWords(bytes: Uint8Array): bigint[] {
  return Array.from({ length: Math.ceil(bytes.length / WORD_BYTES) }, (_, i) => {
    const word = bytes.subarray(i * WORD_BYTES, (i + 1) * WORD_BYTES);
    return bytesToBigInt(word) << BigInt(8 * (WORD_BYTES - word.length));
  });
}
