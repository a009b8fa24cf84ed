/** The container that `.zkey` and `.wtns` files share: a magic word, a version, then numbered sections. */
import { ELEMENT_BYTES, readElement } from "../bn254.ts";
import { ProverError } from "../errors.ts";

const FORMATS = {
  zkey: { code: "INVALID_KEY", noun: "proving key" },
  wtns: { code: "INVALID_WITNESS", noun: "witness" },
} as const;
const NEWEST_VERSION = 2;
const MAX_SECTIONS = 64;

type Format = keyof typeof FORMATS;

export function damaged(format: Format, problem: string): ProverError {
  return new ProverError(FORMATS[format].code, `The ${FORMATS[format].noun} ${problem}.`);
}

/** Reads forward through bytes. It returns views and checks each length first, so a false length allocates nothing. */
export class Reader {
  private offset = 0;
  private readonly format: Format;
  private readonly bytes: Uint8Array;

  constructor(format: Format, bytes: Uint8Array) {
    this.format = format;
    this.bytes = bytes;
  }

  take(length: number): Uint8Array {
    if (length > this.bytes.length - this.offset) throw damaged(this.format, "is truncated");
    this.offset += length;
    return this.bytes.subarray(this.offset - length, this.offset);
  }

  /** Takes what is left, which must be exactly `length` bytes. */
  rest(length: number): Uint8Array {
    const left = this.bytes.length - this.offset;
    if (left !== length) throw damaged(this.format, `has ${left} bytes where ${length} are expected`);
    return this.take(length);
  }

  uint32(): number {
    const bytes = this.take(4);
    return new DataView(bytes.buffer, bytes.byteOffset, 4).getUint32(0, true);
  }

  /** Reads a field's description, and tells whether it is the field of `modulus`. */
  isField(modulus: bigint): boolean {
    const bytes = this.take(this.uint32());
    return bytes.length === ELEMENT_BYTES && readElement(bytes) === modulus;
  }
}

/** Checks a file's framing, and returns a function that opens a section by its number. */
export function readSections(format: Format, bytes: Uint8Array): (id: number) => Reader {
  if (!ArrayBuffer.isView(bytes)) throw damaged(format, "is not a Uint8Array");
  const file = new Reader(format, new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  if (String.fromCharCode(...file.take(4)) !== format) throw damaged(format, `is not a .${format} file`);
  const version = file.uint32();
  if (version < 1 || version > NEWEST_VERSION) throw damaged(format, `has the unknown version ${version}`);
  const count = file.uint32();
  if (count > MAX_SECTIONS) throw damaged(format, `claims ${count} sections`);

  const sections = new Map<number, Uint8Array>();
  while (sections.size < count) {
    const id = file.uint32();
    if (sections.has(id)) throw damaged(format, "repeats a section");
    sections.set(id, file.take(file.uint32() + file.uint32() * 2 ** 32));
  }
  return (id) => {
    const section = sections.get(id);
    if (!section) throw damaged(format, `lacks section ${id}`);
    return new Reader(format, section);
  };
}
