/** The last jobs of a proof: adding up the shards' sums, blinding them, and checking the result. */
import { ELEMENT_BYTES, readElement } from "../bn254.ts";
import { invalidProof } from "../errors.ts";
import type { Groth16Key } from "../formats/zkey.ts";
import type { Groth16Proof } from "../types.ts";
import { call, type Outcome, read, type Step, write } from "./job.ts";
import { G1, G2, type Group, type Layout, loadPoints } from "./memory.ts";

/** The sums over the wires, as projective points: of the key's bases for A, for B in both groups, and for C. */
export type WireSums<T = Uint8Array> = Record<"a" | "b1" | "b2" | "c", T>;

const KEY_POINTS = { alpha1: G1, beta1: G1, delta1: G1, beta2: G2, gamma2: G2, delta2: G2 };
type KeyPoint = keyof typeof KEY_POINTS;

export class Assembly {
  private readonly key: Groth16Key;
  private readonly points: Record<KeyPoint, number>;
  /** Four points of each group, side by side as the pairing check takes them. */
  private readonly g1: number[];
  private readonly g2: number[];
  private readonly address: { term: number; b1: number; r: number; s: number; encoded: number };

  constructor(layout: Layout, key: Groth16Key) {
    const four = ({ projective }: Group): number[] => {
      const first = layout.secret(4 * projective);
      return [0, 1, 2, 3].map((index) => first + index * projective);
    };
    this.key = key;
    this.points = Object.fromEntries(
      Object.entries(KEY_POINTS).map(([name, group]) => [name, layout.fixed(group.affine)]),
    ) as Record<KeyPoint, number>;
    this.g1 = four(G1);
    this.g2 = four(G2);
    this.address = {
      term: layout.secret(G2.projective),
      b1: layout.secret(G1.projective),
      r: layout.secret(ELEMENT_BYTES),
      s: layout.secret(ELEMENT_BYTES),
      encoded: layout.secret(G2.encoded),
    };
  }

  /** The job's results count the points that are off their curves. */
  load(): Step[] {
    return (Object.keys(KEY_POINTS) as KeyPoint[]).flatMap((name) =>
      loadPoints(KEY_POINTS[name], this.points[name], this.key[name]),
    );
  }

  /** Steps that read the sum of some projective points. */
  total(group: Group, parts: readonly Uint8Array[]): Step[] {
    return [...this.sumInto(group, this.g2[0], parts), read(this.g2[0], group.projective)];
  }

  /**
   * The job whose outcome `readProof` takes. With `h` the sum over the quotient and `inputs` over the public wires:
   *
   *     A = α + a + r·δ      B = β + b + s·δ      C = c + h + s·A + r·(β + b)
   *
   * This is Groth's C, in which the r·s·δ within r·B has cancelled against the one he subtracts.
   */
  finish(sums: WireSums, parts: { h: Uint8Array[]; inputs: Uint8Array[] }, r: Uint8Array, s: Uint8Array): Step[] {
    const { term, b1, encoded } = this.address;
    const [a, alpha, inputs, c] = this.g1;
    const [b, beta, gamma, delta] = this.g2;
    const lift = (out: number, point: KeyPoint): Step =>
      call(`${KEY_POINTS[point].name}.lift`, out, this.points[point]);
    const addMultiple = ({ name }: Group, out: number, point: number, scalar: number): Step[] => [
      call(`${name}.scale`, term, point, scalar),
      call(`${name}.add`, out, out, term),
    ];
    const output = ({ name, encoded: length }: Group, point: number): Step[] => [
      call(`${name}.normalize`, point),
      call("fq.encode", encoded, point, length / ELEMENT_BYTES),
      read(encoded, length),
    ];
    return [
      write(this.address.r, r),
      write(this.address.s, s),
      lift(alpha, "alpha1"),
      lift(beta, "beta2"),
      lift(gamma, "gamma2"),
      lift(delta, "delta2"),

      write(a, sums.a),
      call("g1.add", a, a, alpha),
      lift(term, "delta1"),
      ...addMultiple(G1, a, term, this.address.r),

      write(b, sums.b2),
      call("g2.add", b, b, beta),
      ...addMultiple(G2, b, delta, this.address.s),

      write(b1, sums.b1),
      lift(term, "beta1"),
      call("g1.add", b1, b1, term),
      ...this.sumInto(G1, c, [sums.c, ...parts.h]),
      ...addMultiple(G1, c, a, this.address.s),
      ...addMultiple(G1, c, b1, this.address.r),

      ...output(G1, a),
      ...output(G2, b),
      ...output(G1, c),

      // The verifier's equation: e(−A, B) · e(α, β) · e(inputs, γ) · e(C, δ) = 1.
      ...this.sumInto(G1, inputs, parts.inputs),
      call("g1.negate", a, a),
      call("pairing.isOne", a, b, 4),
    ];
  }

  private sumInto({ name }: Group, out: number, parts: readonly Uint8Array[]): Step[] {
    const { term } = this.address;
    return [
      call(`${name}.setInfinity`, out),
      ...parts.flatMap((part) => [write(term, part), call(`${name}.add`, out, out, term)]),
    ];
  }
}

/** Returns the proof in snarkjs's shape, if it passed its check. */
export function readProof({ reads: [a, b, c], results: [verified] }: Outcome): Groth16Proof {
  if (verified !== 1) throw invalidProof();
  const pair = (bytes: Uint8Array, offset = 0): string[] =>
    [0, ELEMENT_BYTES].map((part) => readElement(bytes, offset + part).toString());
  return {
    pi_a: [...pair(a), "1"],
    pi_b: [pair(b), pair(b, 2 * ELEMENT_BYTES), ["1", "0"]],
    pi_c: [...pair(c), "1"],
    protocol: "groth16",
    curve: "bn128",
  };
}
