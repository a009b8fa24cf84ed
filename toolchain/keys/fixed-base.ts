import { ELEMENT_BYTES } from "../../prover/bn254.ts";

/** The part of snarkjs's G1 and G2 that is used here. Affine points are in the form that its files store. */
export interface Group {
  g: Uint8Array;
  zero: Uint8Array;
  add(left: Uint8Array, right: Uint8Array): Uint8Array;
  batchToAffine(points: Uint8Array): Promise<Uint8Array>;
}

const WINDOW_BITS = 10;
const WINDOWS = Math.ceil((8 * ELEMENT_BYTES) / WINDOW_BITS);
const DIGITS = 2 ** WINDOW_BITS;

/** Returns a function that multiplies the generator by many scalars, at one addition per window of each. */
export async function generatorMultiplier(group: Group): Promise<(scalars: bigint[]) => Promise<Uint8Array>> {
  const projectiveBytes = group.zero.length;
  const affineBytes = (projectiveBytes / 3) * 2;

  // Entry `window * DIGITS + digit` is the generator times `digit * DIGITS ** window`.
  const multiples = new Uint8Array(WINDOWS * DIGITS * projectiveBytes);
  let base = group.g;
  for (let window = 0; window < WINDOWS; window++) {
    let multiple = group.zero;
    for (let digit = 0; digit < DIGITS; digit++) {
      multiples.set(multiple, (window * DIGITS + digit) * projectiveBytes);
      multiple = group.add(multiple, base);
    }
    base = multiple;
  }
  const table = await group.batchToAffine(multiples);

  function multiply(scalar: bigint): Uint8Array {
    let sum = group.zero;
    for (let window = 0, rest = scalar; rest > 0n; window++, rest >>= BigInt(WINDOW_BITS)) {
      const at = (window * DIGITS + Number(BigInt.asUintN(WINDOW_BITS, rest))) * affineBytes;
      sum = group.add(sum, table.subarray(at, at + affineBytes));
    }
    return sum;
  }

  return async (scalars) => {
    const products = new Uint8Array(scalars.length * projectiveBytes);
    scalars.forEach((scalar, index) => products.set(multiply(scalar), index * projectiveBytes));
    return scalars.length === 0 ? products : group.batchToAffine(products);
  };
}
