/** A shard is the part of a multi-scalar multiplication that one job computes: some bases, kept in one lane. */
import { bucketCount, DIGIT_BITS, MAX_BUCKETS } from "../kernel/msm.ts";
import { call, read, type Step, write } from "./job.ts";
import { type Group, type Layout, loadPoints } from "./memory.ts";

/** Bounds a job's time, and so the wait for progress or for a cancelled call to wind down. */
const MAX_BASES = 8192;
/** Two windows of 13 bits a row suit a full shard, and ten rows cover a scalar. */
const TABLE_STRIDE = 26;
export const TABLE_ROWS = Math.ceil(DIGIT_BITS / TABLE_STRIDE);
/** How many points one job adds to a table: few, since a proof that is asked for meanwhile waits for it. */
const TABLE_STEP = 510;
const FULL_LENGTH = 254;

/** Bases from a key. The first of them goes with the scalar number `firstScalar`. */
export interface Bases {
  group: Group;
  points: Uint8Array;
  firstScalar: number;
}

/**
 * Deals the bases into shards, a multiple of `lanes` of them, and returns the positions in each. Neighbouring wires
 * tend to cost the same and to change together, so they are dealt like cards. Bases at infinity are left out.
 */
export function dealBases({ group, points }: Bases, lanes: number): number[][] {
  const finite: number[] = [];
  for (let start = 0; start < points.length; start += group.encoded) {
    let at = start;
    while (at < start + group.encoded && points[at] === 0) at++;
    if (at < start + group.encoded) finite.push(start / group.encoded);
  }
  const hands = Array.from({ length: lanes * Math.ceil(finite.length / lanes / MAX_BASES) }, (): number[] => []);
  finite.forEach((position, index) => hands[index % hands.length].push(position));
  return hands;
}

export class Shard {
  readonly group: Group;
  private readonly bases: Bases;
  private readonly scalarNumbers: Uint32Array;
  private readonly address: { table: number; indices: number; sum: number };
  /** How many points the table has room for, and how many it holds; the first row is the bases. */
  private readonly capacity: number;
  private filled: number;

  constructor(layout: Layout, bases: Bases, positions: readonly number[], withTable: boolean) {
    this.group = bases.group;
    this.bases = bases;
    this.scalarNumbers = Uint32Array.from(positions).map((position) => bases.firstScalar + position);
    this.filled = positions.length;
    this.capacity = positions.length * (withTable ? TABLE_ROWS : 1);
    this.address = {
      table: layout.fixed(this.capacity * this.group.affine),
      indices: layout.fixed(this.scalarNumbers.byteLength),
      sum: layout.secret(this.group.projective),
    };
  }

  /** The job's result is the number of bases that are off the curve. */
  load(): Step[] {
    const { encoded } = this.group;
    const { points, firstScalar } = this.bases;
    const gathered = new Uint8Array(this.scalarNumbers.length * encoded);
    this.scalarNumbers.forEach((scalar, index) => {
      const start = (scalar - firstScalar) * encoded;
      gathered.set(points.subarray(start, start + encoded), index * encoded);
    });
    return [
      write(this.address.indices, new Uint8Array(this.scalarNumbers.buffer)),
      ...loadPoints(this.group, this.address.table, gathered),
    ];
  }

  /** Adds some points to the table through `run`. Returns false, and runs nothing, once the table is whole. */
  async extendTable(run: (steps: Step[]) => Promise<unknown>): Promise<boolean> {
    const { name, affine } = this.group;
    const row = this.scalarNumbers.length;
    const count = Math.min(TABLE_STEP, row, this.capacity - this.filled);
    if (count === 0) return false;
    const next = this.address.table + this.filled * affine;
    await run([call(`${name}.doubleAll`, next, next - row * affine, count, TABLE_STRIDE)]);
    this.filled += count;
    return true;
  }

  /**
   * The job that reads the shard's sum, over the scalars at the address `scalars`, and its cost in additions of G1.
   * `lengths` gives the bits of each scalar, where they are known.
   */
  sum(scalars: number, lengths?: Uint8Array): { steps: Step[]; cost: number } {
    const { name, projective } = this.group;
    const { table, indices, sum } = this.address;
    const count = this.scalarNumbers.length;
    let bits = 0;
    for (const scalar of this.scalarNumbers) bits += lengths ? lengths[scalar] : FULL_LENGTH;
    const stride = this.filled === count * TABLE_ROWS ? TABLE_STRIDE : DIGIT_BITS;
    const { width, additions } = chooseWidth(bits, stride);
    return {
      steps: [call(`${name}.msm`, sum, table, count, scalars, indices, stride, width), read(sum, projective)],
      cost: additions * (name === "g2" ? 3 : 1),
    };
  }
}

/** A digit costs an addition. A bucket costs two more, but the first point in it is free. */
function chooseWidth(bits: number, stride: number): { width: number; additions: number } {
  let best = { width: 0, additions: Infinity };
  for (let width = 2; bucketCount(stride, width) <= MAX_BUCKETS; width++) {
    const additions = (bits * Math.ceil(stride / width)) / stride + bucketCount(stride, width);
    if (additions < best.additions) best = { width, additions };
  }
  return best;
}
