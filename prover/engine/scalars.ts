/**
 * Scalars in the form the kernel multiplies by: a magnitude of at most r / 2, and a sign in the top bit. The work is
 * done on words, because a `bigint` cannot be wiped.
 */
import { ELEMENT_BYTES, encodeElements, R } from "../bn254.ts";
import { borrowCopy } from "../pool.ts";

const WORDS = ELEMENT_BYTES / 4;
const MODULUS = new Uint32Array(encodeElements([R]).buffer);
const HALF_TOP_WORD = MODULUS[WORDS - 1] >>> 1;
const ZERO = new Uint32Array(WORDS);

export interface Scalars {
  bytes: Uint8Array;
  /** The bits of each magnitude, which is what it costs to multiply by. */
  lengths: Uint8Array;
  totalLength: number;
}

/** `values − previous` modulo r, element by element. Both start at a multiple of 4 bytes. */
export function signedDifference(values: Uint8Array, previous?: Uint8Array): Scalars {
  const words = (bytes: Uint8Array): Uint32Array => new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
  const result = words(borrowCopy(values));
  const subtrahend = previous && words(previous);
  const lengths = new Uint8Array(result.length / WORDS);
  let totalLength = 0;

  for (let index = 0, at = 0; index < lengths.length; index++, at += WORDS) {
    let negative = subtrahend !== undefined && subtract(result, at, result, at, subtrahend, at);
    if (negative) subtract(result, at, ZERO, 0, result, at);
    if (result[at + WORDS - 1] > HALF_TOP_WORD) {
      subtract(result, at, MODULUS, 0, result, at);
      negative = !negative;
    }
    let top = WORDS - 1;
    while (top > 0 && result[at + top] === 0) top--;
    lengths[index] = 32 * (top + 1) - Math.clz32(result[at + top]);
    totalLength += lengths[index];
    if (negative) result[at + WORDS - 1] |= 1 << 31;
  }
  return { bytes: new Uint8Array(result.buffer), lengths, totalLength };
}

/** `out = a − b` modulo 2^256. Returns whether `a < b`. */
function subtract(out: Uint32Array, at: number, a: Uint32Array, aAt: number, b: Uint32Array, bAt: number): boolean {
  let borrow = 0;
  for (let word = 0; word < WORDS; word++) {
    const difference = a[aAt + word] - b[bAt + word] - borrow;
    out[at + word] = difference;
    borrow = difference < 0 ? 1 : 0;
  }
  return borrow === 1;
}

/** A uniform scalar from the system's generator, by rejection. */
export function randomScalar(): Uint8Array {
  const words = new Uint32Array(WORDS);
  const difference = new Uint32Array(WORDS);
  do {
    crypto.getRandomValues(words);
    words[WORDS - 1] >>>= 2;
  } while (!subtract(difference, 0, words, 0, MODULUS, 0));
  difference.fill(0);
  return new Uint8Array(words.buffer);
}
