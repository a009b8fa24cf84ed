import { poseidon4 } from "poseidon-lite/poseidon4";
import { poseidon9 } from "poseidon-lite/poseidon9";
import { MAX_CLAIMS, type Schema } from "../schema/schema.ts";
import { encodeValue, valueIn, type Claims } from "../schema/value.ts";
import type { Plaintext } from "./plaintext.ts";

export const CHUNK_CLAIMS = 8;

/** A credential's claims as 32 field elements. Those past the end of the schema are absent. */
export function encodeClaims(schema: Schema, claims: Claims): bigint[] {
  const encoded = schema.claims.map((claim) => encodeValue(claim, valueIn(claims, claim)));
  return [...encoded, ...Array<bigint>(MAX_CLAIMS - encoded.length).fill(0n)];
}

/** Most schemas end in chunks of absent claims, whose hashes are the same for every credential. */
const absentTails = new Map<number, bigint>();

/** Hashes whole chunks of encoded claims from the last to the first. Of no chunks, the hash is 0. */
export function hashClaims(encoded: bigint[]): bigint {
  if (encoded.length === 0) return 0n;
  const isAbsent = encoded.every((claim) => claim === 0n);
  const hash =
    (isAbsent && absentTails.get(encoded.length)) ||
    poseidon9([hashClaims(encoded.slice(CHUNK_CLAIMS)), ...encoded.slice(0, CHUNK_CLAIMS)]);
  if (isAbsent) absentTails.set(encoded.length, hash);
  return hash;
}

export function hashLeaf(schema: Schema, commitment: bigint, { claims, expiry, salt }: Plaintext): bigint {
  return poseidon4([commitment, hashClaims(encodeClaims(schema, claims)), BigInt(expiry), salt]);
}
