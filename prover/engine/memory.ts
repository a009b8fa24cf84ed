/** Where things lie in a lane's memory, and how values get there. */
import { ELEMENT_BYTES } from "../bn254.ts";
import { ProverError } from "../errors.ts";
import { FIELD_BYTES } from "../kernel/limbs.ts";
import { SCRATCH_START } from "../wasm/module.ts";
import { call, type Step, write, zero } from "./job.ts";

const PAGE_BYTES = 65536;
/** Addresses must be valid as signed 32-bit integers. */
const MAX_BYTES = 2 ** 31 - PAGE_BYTES;

export interface Group {
  name: "g1" | "g2";
  /** The bytes of a point in a key, in memory as (x, y), and in memory as (X, Y, Z). */
  encoded: number;
  affine: number;
  projective: number;
}

function group(name: Group["name"], degree: number): Group {
  const coordinate = degree * FIELD_BYTES;
  return { name, encoded: 2 * degree * ELEMENT_BYTES, affine: 2 * coordinate, projective: 3 * coordinate };
}

export const G1 = group("g1", 1);
export const G2 = group("g2", 2);

/** Hands out a lane's addresses before the lane starts. Its memory never grows afterwards. */
export class Layout {
  /** Zeroes everything that can depend on a witness: the kernel's scratch space, and all that came from `secret`. */
  readonly wipe: Step[];
  private end: number;

  constructor(scratchEnd: number) {
    this.end = scratchEnd;
    this.wipe = [zero(SCRATCH_START, scratchEnd - SCRATCH_START)];
  }

  /** Room for what depends on the key alone. */
  fixed(bytes: number): number {
    const address = this.end;
    this.end += Math.ceil(bytes / 16) * 16;
    if (this.end > MAX_BYTES) throw new ProverError("UNAVAILABLE", "The proving key needs too much memory.");
    return address;
  }

  secret(bytes: number): number {
    const address = this.fixed(bytes);
    this.wipe.push(zero(address, bytes));
    return address;
  }

  /** There is always room past the end, for vector loads that overhang the last element. */
  get pages(): number {
    return Math.ceil((this.end + 16) / PAGE_BYTES);
  }
}

/** Loads scalars (`fr`) or a key's coordinates (`fq`) as elements. They are decoded in place, from the far end. */
export function loadElements(field: "fq" | "fr", address: number, bytes: Uint8Array): Step[] {
  const count = bytes.length / ELEMENT_BYTES;
  const staged = address + count * (FIELD_BYTES - ELEMENT_BYTES);
  return [write(staged, bytes), call(`${field}.decode`, address, staged, count)];
}

/** Loads a key's points as affine points. The job gains a result: how many of them are off the curve. */
export function loadPoints({ name, encoded }: Group, address: number, bytes: Uint8Array): Step[] {
  return [...loadElements("fq", address, bytes), call(`${name}.countStrays`, address, bytes.length / encoded)];
}
