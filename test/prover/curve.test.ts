/** G1, G2, their multi-scalar multiplications and the pairing, against noble-curves. */
import { bn254 } from "@noble/curves/bn254.js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { encodeElements, readElement } from "../../prover/bn254.ts";
import { call, read, type Step, write } from "../../prover/engine/job.ts";
import { G1, G2, type Group, loadPoints } from "../../prover/engine/memory.ts";
import { randomScalar, signedDifference } from "../../prover/engine/scalars.ts";
import { dealBases, Shard } from "../../prover/engine/shard.ts";
import { below, createMachine, PATHS, SEED } from "./support.ts";

const { Fp, Fr } = bn254.fields;
const R = Fr.ORDER;
const scalar = below(R);

/** Points are named by their logarithms, so noble computes each expected result with one multiplication. */
const known = { g1: new Map<bigint, bigint[]>(), g2: new Map<bigint, bigint[]>() };

function coordinates({ name }: Group, logarithm: bigint): bigint[] {
  const k = Fr.create(logarithm);
  if (!known[name].has(k)) {
    if (name === "g1") known.g1.set(k, Object.values(bn254.G1.Point.BASE.multiplyUnsafe(k).toAffine()));
    else
      known.g2.set(
        k,
        Object.values(bn254.G2.Point.BASE.multiplyUnsafe(k).toAffine()).flatMap(({ c0, c1 }) => [c0, c1]),
      );
  }
  return known[name].get(k) as bigint[];
}

const asInKey = (values: bigint[]) => encodeElements(values.map((value) => Fp.mul(value, 2n ** 256n)));
const keyPoints = (group: Group, logarithms: bigint[]) => asInKey(logarithms.flatMap((k) => coordinates(group, k)));

/** Few enough that equal, opposite and infinite points meet in every bucket, as do their doubles and sums. */
const CLASHING = [0n, 1n, -1n, 2n, -2n, 3n, 1n << 26n, -(1n << 13n)];
const SCATTERED = fc.sample(fc.bigInt(1n, R - 1n), { seed: SEED, numRuns: 40 });
const logarithm = fc.oneof(fc.constantFrom(...CLASHING), fc.constantFrom(...SCATTERED));

describe.each(PATHS)("on the $path path", ({ simd }) => {
  const { layout, run } = createMachine(simd);
  const [affine, p, q, encoded, factor] = [1, 2, 3, 4, 5].map(() => layout.fixed(1024));
  const scalars = layout.fixed(32 * 10_000);

  const place = (group: Group, address: number, k: bigint): Step[] => [
    ...loadPoints(group, affine, keyPoints(group, [k])).slice(0, -1),
    call(`${group.name}.lift`, address, affine),
  ];

  function expectPoint(group: Group, address: number, k: bigint): void {
    const count = group.encoded / 32;
    const { reads } = run(
      call(`${group.name}.normalize`, address),
      call("fq.encode", encoded, address, count),
      read(encoded, group.encoded),
    );
    expect(Array.from({ length: count }, (_, index) => readElement(reads[0], 32 * index))).toEqual(
      coordinates(group, k),
    );
  }

  describe.each([G1, G2])("$name", (group) => {
    const { name } = group;

    it("adds any two points, and adds again to the projective result", () => {
      const property = fc.property(logarithm, logarithm, (a, b) => {
        run(...place(group, p, a), ...place(group, q, b), call(`${name}.add`, p, p, q), call(`${name}.add`, q, p, p));
        expectPoint(group, p, a + b);
        expectPoint(group, q, 2n * (a + b));
      });
      const examples = CLASHING.flatMap((a) => CLASHING.map((b): [bigint, bigint] => [a, b]));
      fc.assert(property, { seed: SEED, numRuns: 100, examples });
    });

    it("multiplies by a scalar", () => {
      const property = fc.property(logarithm, scalar, (a, k) => {
        run(...place(group, p, a), write(factor, encodeElements([k])), call(`${name}.scale`, p, p, factor));
        expectPoint(group, p, a * k);
      });
      fc.assert(property, {
        seed: SEED,
        numRuns: 40,
        examples: [
          [1n, 0n],
          [1n, 1n],
          [1n, R - 1n],
          [0n, R - 1n],
        ],
      });
    });

    it("counts points off the curve", () => {
      const good = coordinates(group, 5n);
      const points = [good, coordinates(group, 0n), ...good.map((_, at) => good.with(at, good[at] + 1n))];
      expect(run(...loadPoints(group, affine, asInKey(points.flat()))).results).toEqual([good.length]);
    });

    async function checkSum(terms: [point: bigint, scalar: bigint][], table: boolean, signed = true): Promise<void> {
      const bases = {
        group,
        points: keyPoints(
          group,
          terms.map(([point]) => point),
        ),
        firstScalar: 1,
      };
      const plain = encodeElements([0n, ...terms.map(([, k]) => k)]);
      const { bytes, lengths } = signed ? signedDifference(plain) : { bytes: plain, lengths: undefined };
      run(write(scalars, bytes), call(`${name}.setInfinity`, p));
      // A copy of the layout, so that every case reuses the same memory.
      const space = Object.assign(Object.create(Object.getPrototypeOf(layout)), layout, { wipe: [] });
      for (const positions of dealBases(bases, 1)) {
        const shard = new Shard(space, bases, positions, table);
        expect(run(...shard.load()).results).toEqual([0]);
        while (await shard.extendTable(async (steps) => run(...steps)));
        run(write(q, run(...shard.sum(scalars, lengths).steps).reads[0]), call(`${name}.add`, p, p, q));
      }
      expectPoint(
        group,
        p,
        terms.reduce((sum, [point, k]) => sum + point * k, 0n),
      );
    }

    describe.each([false, true])("multi-scalar multiplication (table: %s)", (table) => {
      it("agrees on short sums", async () => {
        const terms = fc.array(fc.tuple(logarithm, scalar), { maxLength: 60, size: "max" });
        const property = fc.asyncProperty(terms, fc.boolean(), (list, signed) => checkSum(list, table, signed));
        await fc.assert(property, { seed: SEED, numRuns: 40, examples: [[[], true]] });
      });

      it("agrees where everything doubles or cancels", async () => {
        const repeat = (count: number, ...terms: [bigint, bigint][]) => Array(count).fill(terms).flat();
        await checkSum(repeat(128, [3n, R - 1n]), table, false);
        await checkSum(repeat(100, [3n, SCATTERED[0]], [-3n, SCATTERED[0]]), table);
        await checkSum(repeat(100, [3n, SCATTERED[0]], [3n, R - SCATTERED[0]]), table);
        await checkSum(repeat(50, [0n, 7n], [7n, 0n]), table);
      });

      it("agrees on sums that fill many batches", async () => {
        const count = name === "g1" ? 3000 : 700;
        await checkSum(
          fc.sample(fc.tuple(logarithm, fc.bigInt(0n, R - 1n)), { seed: SEED, numRuns: count, unbiased: true }),
          table,
        );
      });
    });

    it("sums more bits than a shard holds", async () => {
      await checkSum(
        fc.sample(fc.tuple(fc.constantFrom(...SCATTERED), fc.bigInt(0n, 1n)), { seed: SEED, numRuns: 9000 }),
        false,
      );
    });
  });

  it("finds a product of pairings to be 1 exactly when noble does", () => {
    const nonzero = fc.constantFrom(...SCATTERED, 1n, -1n);
    const property = fc.property(logarithm, nonzero, nonzero, fc.constantFrom(0n, 1n), (a, b, c, error) => {
      const pairs = [
        [a, b],
        [Fr.div(Fr.create(error - a * b), Fr.create(c)), c],
      ];
      const { results } = run(
        ...pairs.flatMap(([x, y], at) => [
          ...place(G1, p + at * G1.projective, x),
          ...place(G2, q + at * G2.projective, y),
        ]),
        call("pairing.isOne", p, q, 2),
      );
      const theirs = bn254.pairingBatch(
        pairs
          .filter(([x]) => x !== 0n)
          .map(([x, y]) => ({
            g1: bn254.G1.Point.BASE.multiply(Fr.create(x)),
            g2: bn254.G2.Point.BASE.multiply(Fr.create(y)),
          })),
      );
      expect(results).toEqual([Number(bn254.fields.Fp12.eql(theirs, bn254.fields.Fp12.ONE))]);
      expect(results).toEqual([Number(error === 0n)]);
    });
    fc.assert(property, {
      seed: SEED,
      numRuns: 10,
      examples: [
        [0n, 1n, 1n, 0n],
        [1n, 1n, 1n, 0n],
        [1n, 1n, 1n, 1n],
      ],
    });
  });
});

describe("scalars", () => {
  it("subtracts modulo r, to a magnitude of about r / 2 at most", () => {
    const property = fc.property(scalar, scalar, (a, b) => {
      const { bytes, lengths } = signedDifference(encodeElements([a]), encodeElements([b]));
      const magnitude = BigInt.asUintN(255, readElement(bytes));
      expect(Fr.create(bytes[31] >> 7 ? -magnitude : magnitude)).toBe(Fr.sub(a, b));
      expect(magnitude).toBeLessThan(R / 2n + 2n ** 224n);
      expect(lengths[0]).toBe(magnitude === 0n ? 0 : magnitude.toString(2).length);
    });
    fc.assert(property, { seed: SEED, numRuns: 2000 });
  });

  it("draws blinding factors evenly from the whole field", () => {
    const quarters = [0, 0, 0, 0];
    for (let draw = 0; draw < 8000; draw++) quarters[Number((4n * readElement(randomScalar())) / R)]++;
    expect(quarters).toHaveLength(4);
    // Seven standard deviations. Reducing 254 bits modulo r would put 3,000 in the first quarter.
    for (const count of quarters) expect(Math.abs(count - 2000)).toBeLessThan(275);
  });
});
