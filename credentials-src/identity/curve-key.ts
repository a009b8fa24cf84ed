/** Keys on secp256k1, for encryption and for accounts. */
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { bytesToHex, numberToBytes, type Hex, type PrivateKeyAccount } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { deriveScalar } from "./derive.ts";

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
