import { hexToBigInt, keccak256, type ByteArray, type Hex } from "viem";

/** The order of BN254's scalar field, in which the circuit computes. */
export { R as FIELD_ORDER } from "../../prover/bn254.ts";

/** keccak256 less its last byte: 248 bits, which always fit the field. */
export function hashToField(data: ByteArray | Hex): bigint {
  return hexToBigInt(keccak256(data)) >> 8n;
}
