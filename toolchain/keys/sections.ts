/** The container of `.r1cs`, `.ptau` and `.zkey` files: a magic word, a version, then numbered sections. */
import { InputError } from "../../credentials-src/errors.ts";

const NOUNS = { r1cs: "constraint system", ptau: "powers-of-tau file", zkey: "proving key" };

type Kind = keyof typeof NOUNS;

export function damagedFile(kind: Kind, cause: string): InputError {
  return new InputError(`bad-${kind}`, `The ${NOUNS[kind]} is damaged: ${cause}.`);
}

/** Walks through one section. What it returns are views of the file. */
export class Cursor {
  constructor(
    private readonly kind: Kind,
    public rest: Buffer,
  ) {}

  bytes(length: number): Buffer {
    if (length > this.rest.length) throw damagedFile(this.kind, "it was cut short");
    const taken = this.rest.subarray(0, length);
    this.rest = this.rest.subarray(length);
    return taken;
  }

  /** A little-endian number. */
  uint(length: 1 | 4 = 4): number {
    return this.bytes(length).readUIntLE(0, length);
  }
}

export interface Sections {
  has(id: number): boolean;
  open(id: number): Cursor;
}

export function splitSections(kind: Kind, content: Uint8Array): Sections {
  const file = new Cursor(kind, Buffer.from(content.buffer, content.byteOffset, content.length));
  if (file.rest.toString("latin1", 0, 4) !== kind) {
    throw new InputError(`bad-${kind}`, `The ${NOUNS[kind]} is not a .${kind} file.`);
  }
  file.bytes(8);
  const bodies = new Map<number, Buffer>();
  for (let left = file.uint(); left > 0; left--) {
    const id = file.uint();
    // snarkjs would read the first of the two, and this code the last.
    if (bodies.has(id)) throw damagedFile(kind, `it has section ${id} twice`);
    bodies.set(id, file.bytes(Number(file.bytes(8).readBigUInt64LE())));
  }
  return {
    has: (id) => bodies.has(id),
    open(id) {
      const body = bodies.get(id);
      if (!body) throw damagedFile(kind, `it has no section ${id}`);
      return new Cursor(kind, body);
    },
  };
}

export function joinSections(kind: Kind, sections: [id: number, body: Uint8Array][]): Buffer {
  const framed = sections.flatMap(([id, body]) => [uint32s(id, body.length, 0), body]);
  return Buffer.concat([Buffer.from(kind), uint32s(1, sections.length), ...framed]);
}

export function uint32s(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32LE(value, 4 * index));
  return bytes;
}
