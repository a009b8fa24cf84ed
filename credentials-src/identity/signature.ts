import { secp256k1 } from "@noble/curves/secp256k1.js";
import { hexToBytes, size, verifyMessage, type Address, type Hex } from "viem";

/** Whether a signature is plain ECDSA by the address's own key. It asks no chain. */
export async function isSignedByKeyOf(address: Address, message: string, signature: Hex): Promise<boolean> {
  if (size(signature) !== 65) return false;
  return verifyMessage({ address, message, signature }).catch(() => false);
}

/** The 64 bytes of r and low s, which stay the same when a wallet changes how it writes v or which s it returns. */
export function canonicalSignature(signature: Hex): Uint8Array {
  const { r, s } = secp256k1.Signature.fromBytes(hexToBytes(signature).subarray(0, 64));
  const order = secp256k1.Point.Fn.ORDER;
  return new secp256k1.Signature(r, s > order / 2n ? order - s : s).toBytes();
}
