/**
 * The field of pairings, as Fq2[w] / (w⁶ − ξ): six coefficients, each below 2p. It serves only the check of a
 * finished proof, so it is written for brevity, with schoolbook products.
 */
import { Q } from "../bn254.ts";
import { at, type Code, i32, times, type Value } from "../wasm/code.ts";
import type { Call, ModuleBuilder } from "../wasm/module.ts";
import { type Complex, type Fq2, multiplyComplex, XI } from "./fq2.ts";

const DEGREE = 6;

export interface Fq12 {
  temp(): number;
  coefficient(element: Value, degree: number): Value;
  /** The addresses of w^(k(q − 1)) for k from 0 to 5, by which the Frobenius map multiplies. */
  frobeniusFactors: number[];
  setOne(out: Value): Code;
  /** Compares an output of `mul` with 1. */
  isOne(a: Value): Code;
  copy: Call;
  mul: Call;
  /** `mul` for a second factor with only the coefficients of 1, w and w³. */
  mulByLine: Call;
  /** `a^q` and `a^(q⁶)`. */
  frobenius: Call;
  conjugate: Call;
  invert: Call;
}

export function defineFq12(module: ModuleBuilder, fq2: Fq2): Fq12 {
  const temp = (): number => module.scratch(DEGREE * fq2.size);
  const coefficient = (element: Value, degree: number): Value => at(element, degree * fq2.size);
  const each = (make: (degree: number) => Code): Code[] => times(DEGREE, make);
  const unit = (degree: number): number => (degree === 0 ? fq2.one : fq2.zero);

  const copy = module.procedure("fq12.copy", (_, out, a) =>
    each((k) => fq2.copy(coefficient(out, k), coefficient(a, k))),
  );

  const defineMul = (name: string, degrees: number[]): Call =>
    module.procedure(name, (_, out, a, b) => {
      const [wrapped, result] = [temp(), temp()];
      const terms = degrees.map(fq2.temp);
      return [
        degrees.slice(1).map((j) => fq2.mulByXi(coefficient(wrapped, j), coefficient(b, j))),
        each((k) => [
          fq2.mul(
            degrees.map((j, term) => [
              terms[term],
              coefficient(a, (k - j + DEGREE) % DEGREE),
              coefficient(j > k ? wrapped : b, j),
            ]),
          ),
          terms
            .slice(1)
            .map((term, index) => fq2.add(coefficient(result, k), index ? coefficient(result, k) : terms[0], term)),
        ]),
        copy(out, result),
      ];
    });
  const mul = defineMul("fq12.mul", [0, 1, 2, 3, 4, 5]);

  const frobeniusFactors = powersOf(powerOfXi((Q - 1n) / 6n)).map(fq2.constant);
  const frobenius = module.procedure("fq12.frobenius", (_, out, a) => [
    each((k) => fq2.conjugate(coefficient(out, k), coefficient(a, k))),
    fq2.mul(frobeniusFactors.map((factor, k) => [coefficient(out, k), coefficient(out, k), factor])),
  ]);

  const conjugate = module.procedure("fq12.conjugate", (_, out, a) => [
    copy(out, a),
    [1, 3, 5].map((k) => fq2.sub(coefficient(out, k), fq2.zero, coefficient(out, k))),
  ]);

  // The product of a's five conjugates over Fq2, divided by that of all six, which lies in Fq2.
  const invert = module.procedure("fq12.invert", (_, out, a) => {
    const [others, next] = [temp(), temp()];
    return [
      copy(next, a),
      times(DEGREE - 1, (index) => [
        times(2, () => frobenius(next, next)),
        index === 0 ? copy(others, next) : mul(others, others, next),
      ]),
      mul(next, others, a),
      fq2.invert(next, next),
      mul(out, others, next),
    ];
  });

  return {
    temp,
    coefficient,
    frobeniusFactors,
    setOne: (out) => each((k) => fq2.copy(coefficient(out, k), unit(k))),
    isOne: (a) => each((k) => fq2.equal(coefficient(a, k), unit(k))).reduce((x, y) => i32.and(x, y)),
    copy,
    mul,
    mulByLine: defineMul("fq12.mulByLine", [0, 1, 3]),
    frobenius,
    conjugate,
    invert,
  };
}

function powerOfXi(exponent: bigint): Complex {
  return [...exponent.toString(2)].reduce<Complex>(
    (result, bit) => multiplyComplex(multiplyComplex(result, result), bit === "1" ? XI : [1n, 0n]),
    [1n, 0n],
  );
}

function powersOf(base: Complex): Complex[] {
  const powers: Complex[] = [[1n, 0n]];
  while (powers.length < DEGREE) powers.push(multiplyComplex(powers[powers.length - 1], base));
  return powers;
}
