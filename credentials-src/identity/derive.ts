/** Keys from secret material, one for each purpose. */
import { hkdf } from "@noble/hashes/hkdf.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { utf8ToBytes } from "@noble/hashes/utils.js";
import { bytesToBigInt } from "viem";

export function deriveBytes(material: Uint8Array, purpose: string, length: number): Uint8Array {
  return hkdf(sha256, material, utf8ToBytes("zkcred/1"), utf8ToBytes(purpose), length);
}

/** 48 bytes leave a bias below 2^-128. */
export function deriveScalar(material: Uint8Array, purpose: string, order: bigint): bigint {
  return (bytesToBigInt(deriveBytes(material, purpose, 48)) % (order - 1n)) + 1n;
}
