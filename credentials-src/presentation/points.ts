/** A Groth16 proof in half its size: the x coordinate of each point, with the parity of y in its top bit. */
import type { IField } from "@noble/curves/abstract/modular.js";

const PARITY_BIT = 1n << 255n;

/** @param words As a contract takes them: A, then B with the imaginary part of each coordinate first, then C. */
export function compressProof([ax, ay, bx1, bx0, by1, by0, cx, cy]: bigint[]): bigint[] {
  const marked = (x: bigint, y: bigint): bigint => x | ((y & 1n) * PARITY_BIT);
  return [marked(ax, ay), marked(bx1, by0 || by1), bx0, marked(cx, cy)];
}

/** An x that is on no point gets the y 0, which no verifier accepts. */
export async function expandProof([a, b1, b0, c]: bigint[]): Promise<bigint[]> {
  const { bn254 } = await import("@noble/curves/bn254.js");
  const { Fp, Fp2 } = bn254.fields;

  function solve<T>(field: IField<T>, b: T, x: T, parityOf: (y: T) => bigint, word: bigint): T {
    try {
      const y = field.sqrt(field.add(field.mul(field.sqr(x), x), b));
      return (parityOf(y) & 1n) === word / PARITY_BIT ? y : field.neg(y);
    } catch {
      return field.ZERO;
    }
  }
  const inG1 = (word: bigint): bigint[] => {
    const x = word % PARITY_BIT;
    return [x, solve(Fp, bn254.G1.Point.CURVE().b, Fp.create(x), (y) => y, word)];
  };
  const x = { c0: Fp.create(b0), c1: Fp.create(b1 % PARITY_BIT) };
  const y = solve(Fp2, bn254.G2.Point.CURVE().b, x, ({ c0, c1 }) => c0 || c1, b1);
  return [...inG1(a), b1 % PARITY_BIT, b0, y.c1, y.c0, ...inG1(c)];
}
