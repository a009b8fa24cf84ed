/** The transforms and the quotient, against noble-curves. */
import { bitReversalPermutation, FFT, rootsOfUnity } from "@noble/curves/abstract/fft.js";
import { bn254 } from "@noble/curves/bn254.js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { encodeElements, readElement } from "../../prover/bn254.ts";
import { call, read } from "../../prover/engine/job.ts";
import { loadElements } from "../../prover/engine/memory.ts";
import { Domain } from "../../prover/engine/transforms.ts";
import { FIELD_BYTES } from "../../prover/kernel/limbs.ts";
import { below, createMachine, PATHS, SEED } from "./support.ts";

const { Fr } = bn254.fields;
const roots = rootsOfUnity(Fr, 5n);
const reference = FFT(roots, Fr);
const MAX_BITS = 12;

const vector = (length: number) =>
  fc.oneof(
    { arbitrary: fc.array(below(Fr.ORDER), { minLength: length, maxLength: length }), weight: 3 },
    fc.constantFrom(0n, 1n, Fr.ORDER - 1n).map((value): bigint[] => Array(length).fill(value)),
  );

describe.each(PATHS)("on the $path path", ({ simd }) => {
  const { layout, run } = createMachine(simd);
  const [a, b, c, encoded] = [1, 2, 3, 4].map(() => layout.fixed(FIELD_BYTES << MAX_BITS));
  const load = (address: number, values: bigint[]) => run(...loadElements("fr", address, encodeElements(values)));
  const readEncoded = (count: number) => {
    const [bytes] = run(read(encoded, 32 * count)).reads;
    return Array.from({ length: count }, (_, index) => readElement(bytes, 32 * index));
  };
  const fetch = (address: number, count: number) => (
    run(call("fr.encode", encoded, address, count)),
    readEncoded(count)
  );

  it.each([0, 1, 2, 3, 4, 7, MAX_BITS])("transforms 2^%i values, and moves them to the odd coset", (bits) => {
    const count = 2 ** bits;
    const domain = new Domain(layout, count);
    run(...domain.load());
    const property = fc.property(vector(count), (values) => {
      load(a, bitReversalPermutation(values));
      run(call("fr.fft", a, count, domain.roots));
      expect(fetch(a, count)).toEqual(reference.direct(values));

      load(a, bitReversalPermutation(values));
      run(call("fr.toCoset", b, a, count, domain.roots, domain.shifts));
      const doubled = reference.direct([...reference.inverse(values), ...Array<bigint>(count).fill(0n)]);
      expect(fetch(b, count)).toEqual(doubled.filter((_, index) => index % 2 === 1));
    });
    fc.assert(property, { seed: SEED, numRuns: bits === MAX_BITS ? 3 : 30 });
  });

  it("computes a · b − c for any number of rows", () => {
    const value = below(Fr.ORDER);
    const property = fc.property(fc.array(fc.tuple(value, value, value), { maxLength: 10 }), (rows) => {
      [a, b, c].forEach((address, column) =>
        load(
          address,
          rows.map((row) => row[column]),
        ),
      );
      run(call("fr.quotient", encoded, a, b, c, rows.length));
      expect(readEncoded(rows.length)).toEqual(rows.map(([x, y, z]) => Fr.sub(Fr.mul(x, y), z)));
    });
    fc.assert(property, { seed: SEED, numRuns: 200 });
  });
});
