/** The fields against noble-curves. Limbs are written directly, so inputs reach the bounds that `Field` states. */
import { bn254 } from "@noble/curves/bn254.js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { encodeElements, readElement } from "../../prover/bn254.ts";
import { call, read, write } from "../../prover/engine/job.ts";
import { loadElements } from "../../prover/engine/memory.ts";
import type { Field } from "../../prover/kernel/field.ts";
import { FIELD_BYTES, toLimbs } from "../../prover/kernel/limbs.ts";
import { at } from "../../prover/wasm/code.ts";
import { below, createMachine, PATHS, SEED } from "./support.ts";

const { Fp, Fr, Fp2 } = bn254.fields;
const RUNS = { seed: SEED, numRuns: 400 };

/** An element as its components: one for a prime field, two for Fq2. */
type Parts = bigint[];
const complex = ([c0, c1]: Parts) => Fp2.fromBigTuple([c0, c1]);
const parts = ({ c0, c1 }: { c0: bigint; c1: bigint }) => [c0, c1];

const FIELDS = [
  ...(
    [
      ["fq", Fp],
      ["fr", Fr],
    ] as const
  ).map(([name, base]) => ({
    name,
    base,
    degree: 1,
    mul: ([a]: Parts, [b]: Parts) => [base.mul(a, b)],
    invert: ([a]: Parts) => [base.inv(a)],
  })),
  {
    name: "fq2" as const,
    base: Fp,
    degree: 2,
    mul: (a: Parts, b: Parts) => parts(Fp2.mul(complex(a), complex(b))),
    invert: (a: Parts) => parts(Fp2.inv(complex(a))),
  },
];

describe.each(PATHS)("on the $path path", ({ simd }) => {
  // Each function works in place on the elements from `base` on, which also tests that outputs may be inputs.
  const machine = createMachine(simd, (module, fields) => {
    for (const [name, field] of Object.entries<Field>(fields)) {
      const define = (
        operation: string,
        body: (slot: (index: number) => ReturnType<typeof at>) => ReturnType<Field["add"]>,
      ) => module.procedure(`test.${name}.${operation}`, (_, base) => body((index) => at(base, index * field.size)));
      for (const count of [1, 2, 3, 4]) {
        const firsts = Array.from({ length: count }, (_, index) => 2 * index);
        define(`mul${count}`, (slot) => field.mul(firsts.map((first) => [slot(first), slot(first), slot(first + 1)])));
        define(`square${count}`, (slot) => field.square(firsts.map((first) => [slot(first), slot(first)])));
      }
      for (const operation of ["add", "sub", "looseAdd", "looseSub"] as const) {
        define(operation, (slot) => field[operation](slot(0), slot(0), slot(1)));
      }
      define("subBoth", (slot) => field.subBoth(slot(0), slot(0), slot(1), slot(2)));
      define("reduce", (slot) => field.reduce(slot(0), slot(0)));
      define("invert", (slot) => field.invert(slot(0), slot(0)));
    }
  });
  const memory = machine.layout.fixed(4096);

  describe.each(FIELDS)("$name", ({ name, base, degree, mul, invert }) => {
    const p = base.ORDER;
    const radixInverse = base.inv(base.create(2n ** 261n));
    const valueOf = (raw: Parts) => raw.map((part) => base.mul(base.create(part), radixInverse));
    const element = (bound: bigint) => fc.array(below(bound * p, p), { minLength: degree, maxLength: degree });
    const elements = (bound: bigint, count: number) => fc.array(element(bound), { minLength: count, maxLength: count });

    function apply(operation: string, inputs: Parts[]): Parts[] {
      const bytes = new Uint8Array(Uint32Array.from(inputs.flat().flatMap(toLimbs), Number).buffer);
      const { reads } = machine.run(
        write(memory, bytes),
        call(`test.${name}.${operation}`, memory),
        read(memory, bytes.length),
      );
      const limbs = [...new Uint32Array(reads[0].buffer)];
      expect(Math.max(...limbs)).toBeLessThan(2 ** 29);
      const next = () => limbs.splice(0, 9).reduceRight((sum, limb) => (sum << 29n) + BigInt(limb), 0n);
      return inputs.map((input) => input.map(next));
    }

    function expectProduct(raw: Parts, expected: Parts): void {
      expect(valueOf(raw)).toEqual(expected);
      expect(raw.every((part) => part < 2n * p)).toBe(true);
    }

    it.each([1, 2, 3, 4])("multiplies and squares %i at a time", (count) => {
      const products = fc.property(elements(6n, 2 * count), (inputs) => {
        const outputs = apply(`mul${count}`, inputs);
        for (let at = 0; at < inputs.length; at += 2)
          expectProduct(outputs[at], mul(valueOf(inputs[at]), valueOf(inputs[at + 1])));
      });
      const squares = fc.property(elements(4n, 2 * count), (inputs) => {
        const outputs = apply(`square${count}`, inputs);
        for (let at = 0; at < inputs.length; at += 2)
          expectProduct(outputs[at], mul(valueOf(inputs[at]), valueOf(inputs[at])));
      });
      fc.assert(products, { ...RUNS, numRuns: 150 });
      fc.assert(squares, { ...RUNS, numRuns: 100 });
    });

    it("adds, subtracts and reduces to canonical values", () => {
      const property = fc.property(elements(8n, 3), ([a, b, c]) => {
        expect(apply("reduce", [a])[0]).toEqual(a.map((x) => base.create(x)));
        expect(apply("add", [a, b])[0]).toEqual(a.map((x, i) => base.add(x, b[i])));
        expect(apply("sub", [a, b])[0]).toEqual(a.map((x, i) => base.sub(x, b[i])));
        expect(apply("subBoth", [a, b, c])[0]).toEqual(a.map((x, i) => base.sub(base.sub(x, b[i]), c[i])));
      });
      fc.assert(property, RUNS);
    });

    it("adds, subtracts and reduces at the size that values reach in a transform", () => {
      const property = fc.property(element(110n), element(4n), (a, b) => {
        expect(apply("looseAdd", [a, b])[0]).toEqual(a.map((x, i) => x + b[i]));
        expect(apply("looseSub", [a, b])[0]).toEqual(a.map((x, i) => x - b[i] + 4n * p));
        expect(apply("reduce", [a])[0]).toEqual(a.map((x) => base.create(x)));
      });
      fc.assert(property, RUNS);
    });

    it("inverts, and takes 0 to 0", () => {
      const property = fc.property(element(4n), (a) => {
        const value = valueOf(a);
        expectProduct(apply("invert", [a])[0], value.some((part) => part !== 0n) ? invert(value) : value);
      });
      fc.assert(property, { ...RUNS, examples: [[Array(degree).fill(0n)]] });
    });
  });

  it("decodes scalars and a key's coordinates in place, and encodes them plain", () => {
    const property = fc.property(fc.array(below(Fr.ORDER), { minLength: 1, maxLength: 20 }), (values) => {
      const encoded = memory + values.length * FIELD_BYTES;
      for (const field of ["fr", "fq"] as const) {
        const stored = field === "fr" ? values : values.map((value) => Fp.mul(value, 2n ** 256n));
        const { reads } = machine.run(
          ...loadElements(field, memory, encodeElements(stored)),
          call(`${field}.encode`, encoded, memory, values.length),
          read(encoded, 32 * values.length),
        );
        expect(values.map((_, index) => readElement(reads[0], 32 * index))).toEqual(values);
      }
    });
    fc.assert(property, RUNS);
  });
});
