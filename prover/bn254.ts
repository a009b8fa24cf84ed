/** The numbers that define BN254, and arithmetic on `bigint` for the work that is done once. */

/** The curve's parameter: both moduli are polynomials in it. */
export const SEED = 4965661367192848881n;
/** The modulus of coordinates. */
export const Q = 21888242871839275222246405745257275088696311157297823662689037894645226208583n;
/** The modulus of scalars, and the order of G1 and G2. */
export const R = 21888242871839275222246405745257275088548364400416034343698204186575808495617n;

/** The bytes of a field element in a file. */
export const ELEMENT_BYTES = 32;

export function mod(value: bigint, modulus: bigint): bigint {
  const rest = value % modulus;
  return rest < 0n ? rest + modulus : rest;
}

export function power(base: bigint, exponent: bigint, modulus: bigint): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2)) result = (result * result * (bit === "1" ? base : 1n)) % modulus;
  return mod(result, modulus);
}

/** The inverse modulo a prime; 0 for 0. */
export function invert(value: bigint, prime: bigint): bigint {
  return power(value, prime - 2n, prime);
}

/** The primitive root of unity that snarkjs uses: a power of 5, the least non-residue. `order` divides 2^28. */
export function rootOfUnity(order: number): bigint {
  return power(5n, (R - 1n) / BigInt(order), R);
}

/** Reads 32 little-endian bytes. */
export function readElement(bytes: Uint8Array, offset = 0): bigint {
  const view = new DataView(bytes.buffer, bytes.byteOffset + offset, ELEMENT_BYTES);
  let value = 0n;
  for (let at = 24; at >= 0; at -= 8) value = (value << 64n) | view.getBigUint64(at, true);
  return value;
}

/** Writes 32 little-endian bytes. */
export function writeElement(bytes: Uint8Array, offset: number, value: bigint): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset + offset, ELEMENT_BYTES);
  for (let at = 0; at < ELEMENT_BYTES; at += 8) view.setBigUint64(at, value >> BigInt(8 * at), true);
}

/** The values side by side, 32 little-endian bytes each. */
export function encodeElements(values: readonly bigint[]): Uint8Array {
  const bytes = new Uint8Array(values.length * ELEMENT_BYTES);
  values.forEach((value, index) => writeElement(bytes, index * ELEMENT_BYTES, value));
  return bytes;
}

/** Whether the 32-byte elements at `offset`, `offset + stride`, … are all below `modulus`. */
export function allBelow(bytes: Uint8Array, modulus: bigint, offset = 0, stride = ELEMENT_BYTES): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const topWord = Number(modulus >> 224n);
  for (let at = offset; at < bytes.length; at += stride) {
    if (view.getUint32(at + 28, true) >= topWord && readElement(bytes, at) >= modulus) return false;
  }
  return true;
}
