import { hexToBigInt, keccak256, type ByteArray, type Hex } from "viem";

/** The order of BN254's scalar field, in which the circuit computes. */
export const FIELD_ORDER = 21888242871839275222246405745257275088548364400416034343698204186575808495617n;

/** keccak256 less its last byte: 248 bits, which always fit the field. */
export function hashToField(data: ByteArray | Hex): bigint {
  return hexToBigInt(keccak256(data)) >> 8n;
}
