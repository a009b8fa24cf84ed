/** How a key is divided: each lane keeps a part of every set of bases for good, and no base is kept twice. */
import { ELEMENT_BYTES } from "../bn254.ts";
import { G1_BYTES, type Groth16Key } from "../formats/zkey.ts";
import { FIELD_BYTES } from "../kernel/limbs.ts";
import { Assembly, type WireSums } from "./assembly.ts";
import { call, type Step, write } from "./job.ts";
import { G1, G2, Layout } from "./memory.ts";
import { type Bases, dealBases, Shard, TABLE_ROWS } from "./shard.ts";
import { Transforms } from "./transforms.ts";

/** What the tables of one key may take, over all lanes. Those for H come first, since every proof uses them whole. */
const TABLE_BUDGET = 128 * 2 ** 20;

export const WIRE_SUMS = ["b2", "a", "c", "b1"] as const;

export interface Part {
  layout: Layout;
  /** The address of the scalars that this lane's shards multiply by. */
  scalars: number;
  wires: WireSums<Shard[]>;
  h: Shard[];
  /** The steps that turn the coset values of A, B and C into the scalars of `h`. */
  quotient(cosets: readonly Uint8Array[]): Step[];
  /** Which of A, B and C this lane transforms, and with what. */
  polynomials: number[];
  transforms?: Transforms;
}

export interface Plan {
  parts: Part[];
  /** These two are in the last lane, which has the fewest transforms. */
  assembly: Assembly;
  inputs: Shard[];
}

export function planKey(key: Groth16Key, lanes: number, scratchEnd: number, withTables: boolean): Plan {
  let budget = withTables ? TABLE_BUDGET : 0;
  const affordTable = (points: number, { affine }: Bases["group"]): boolean => {
    const bytes = points * affine * (TABLE_ROWS - 1);
    if (bytes > budget) return false;
    budget -= bytes;
    return true;
  };
  const hTables = affordTable(key.rows, G1);

  const parts = Array.from({ length: lanes }, (_, lane): Part => {
    const layout = new Layout(scratchEnd);
    const [from, to] = [lane, lane + 1].map((edge) => Math.floor((key.rows * edge) / lanes));
    const scalars = layout.secret(Math.max(key.wires, to - from) * ELEMENT_BYTES);
    const slices = [0, 1, 2].map(() => layout.secret((to - from) * FIELD_BYTES));
    const h = { group: G1, points: key.h.subarray(from * G1_BYTES, to * G1_BYTES), firstScalar: 0 };
    const polynomials = [0, 1, 2].filter((polynomial) => polynomial % lanes === lane);
    return {
      layout,
      scalars,
      wires: { a: [], b1: [], b2: [], c: [] },
      h: dealBases(h, 1).map((positions) => new Shard(layout, h, positions, hTables)),
      quotient: (cosets) => [
        ...cosets.map((values, index) => write(slices[index], values.subarray(from * FIELD_BYTES, to * FIELD_BYTES))),
        call("fr.quotient", scalars, ...slices, to - from),
      ],
      polynomials,
      transforms: polynomials.length > 0 ? new Transforms(layout, key) : undefined,
    };
  });

  for (const name of WIRE_SUMS) {
    const bases = {
      group: name === "b2" ? G2 : G1,
      points: key[name],
      firstScalar: name === "c" ? key.publicSignals + 1 : 0,
    };
    const hands = dealBases(bases, lanes);
    const withTable = affordTable(hands.flat().length, bases.group);
    hands.forEach((positions, index) => {
      const { layout, wires } = parts[index % lanes];
      wires[name].push(new Shard(layout, bases, positions, withTable));
    });
  }

  const { layout } = parts[lanes - 1];
  const inputs = { group: G1, points: key.publicBases, firstScalar: 0 };
  return {
    parts,
    assembly: new Assembly(layout, key),
    inputs: dealBases(inputs, 1).map((positions) => new Shard(layout, inputs, positions, withTables)),
  };
}
