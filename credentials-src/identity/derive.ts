/** Keys from secret material, one for each purpose. */
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { hkdf } from "@noble/hashes/hkdf.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { utf8ToBytes } from "@noble/hashes/utils.js";
import { bytesToBigInt, bytesToHex, numberToBytes, type Hex, type PrivateKeyAccount } from "viem";
import { privateKeyToAccount } from "viem/accounts";

export function deriveBytes(material: Uint8Array, purpose: string, length: number): Uint8Array {
  return hkdf(sha256, material, utf8ToBytes("zkcred/1"), utf8ToBytes(purpose), length);
}

/** 48 bytes leave a bias below 2^-128. */
export function deriveScalar(material: Uint8Array, purpose: string, order: bigint): bigint {
  return (bytesToBigInt(deriveBytes(material, purpose, 48)) % (order - 1n)) + 1n;
}

export function deriveCurveKey(material: Uint8Array, purpose: string): Uint8Array {
  return numberToBytes(deriveScalar(material, purpose, secp256k1.Point.Fn.ORDER), { size: 32 });
}

export function deriveAccount(material: Uint8Array, purpose: string): PrivateKeyAccount {
  return privateKeyToAccount(bytesToHex(deriveCurveKey(material, purpose)));
}

/** The x coordinate of a key's point, which is all that ECDH needs. */
export function publicKeyOf(privateKey: Uint8Array): Hex {
  return bytesToHex(secp256k1.getPublicKey(privateKey).subarray(1));
}
