/** The jobs that take a witness to the values of the polynomials A, B and C on the odd coset, in one lane. */
import { encodeElements, invert, R, rootOfUnity } from "../bn254.ts";
import { ENTRY_BYTES, type Groth16Key } from "../formats/zkey.ts";
import { FIELD_BYTES } from "../kernel/limbs.ts";
import { call, read, type Step, write } from "./job.ts";
import { type Layout, loadElements } from "./memory.ts";

/** What the transforms need to know of a domain of `rows` points. */
export class Domain {
  readonly roots: number;
  readonly shifts: number;
  private readonly rows: number;
  private readonly ratio: number;

  constructor(layout: Layout, rows: number) {
    this.rows = rows;
    this.roots = layout.fixed(Math.ceil(rows / 2) * FIELD_BYTES);
    this.shifts = layout.fixed(rows * FIELD_BYTES);
    this.ratio = layout.fixed(FIELD_BYTES);
  }

  load(): Step[] {
    const { rows } = this;
    const sequence = (address: number, first: bigint, ratio: bigint, count: number): Step[] => [
      ...loadElements("fr", address, encodeElements([first])),
      ...loadElements("fr", this.ratio, encodeElements([ratio])),
      call("fr.powers", address, this.ratio, count),
    ];
    return [
      ...sequence(this.roots, 1n, rootOfUnity(rows), Math.ceil(rows / 2)),
      ...sequence(this.shifts, invert(BigInt(rows), R), rootOfUnity(2 * rows), rows),
    ];
  }
}

export class Transforms {
  private readonly key: Groth16Key;
  private readonly domain: Domain;
  private readonly address: { entries: number; witness: number; values: number; coset: number };

  constructor(layout: Layout, key: Groth16Key) {
    this.key = key;
    this.domain = new Domain(layout, key.rows);
    this.address = {
      entries: layout.fixed(key.entries.length),
      witness: layout.secret(key.wires * FIELD_BYTES),
      values: layout.secret(3 * key.rows * FIELD_BYTES),
      coset: layout.secret(key.rows * FIELD_BYTES),
    };
  }

  load(): Step[] {
    const { entries, rows } = this.key;
    return [
      ...this.domain.load(),
      write(this.address.entries, entries),
      call("fr.loadEntries", this.address.entries, entries.length / ENTRY_BYTES, rows),
    ];
  }

  /** The job that reads the coset values of `polynomials`, in turn: 0 is A, 1 is B and 2 is C. */
  run(witness: Uint8Array, polynomials: readonly number[]): Step[] {
    const { rows } = this.key;
    const { entries, values, coset } = this.address;
    const [a, b, c] = [0, 1, 2].map((polynomial) => values + polynomial * rows * FIELD_BYTES);
    return [
      ...loadElements("fr", this.address.witness, witness),
      call("fr.evaluate", a, rows, entries, this.key.entries.length / ENTRY_BYTES, this.address.witness),
      // A key has no matrix C: on the domain, a witness that satisfies the circuit has C = A · B.
      ...(polynomials.includes(2) ? [call("fr.mulAll", c, a, b, rows)] : []),
      ...polynomials.flatMap((polynomial) => [
        call("fr.toCoset", coset, [a, b, c][polynomial], rows, this.domain.roots, this.domain.shifts),
        read(coset, rows * FIELD_BYTES),
      ]),
    ];
  }
}
