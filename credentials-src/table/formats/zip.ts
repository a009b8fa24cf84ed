import { Inflate } from "fflate";
import { refusal, type TableError } from "../error.ts";
import { pastLimit, TABLE_LIMITS } from "../limits.ts";

interface Entry {
  method: number;
  isEncrypted: boolean;
  crc: number;
  packedSize: number;
  size: number;
  offset: number;
}

/** Deflate packs at most 1,032 to 1, so a step of this size yields at most about 4 MiB. */
const STEP = 4096;
const IN_ZIP64 = 0xffff_ffff;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

export function damaged(): TableError {
  return refusal("The workbook is damaged or cut short. Open it in a spreadsheet and save it again.");
}

/** A zip archive read piece by piece. Unlike fflate's own reader it checks checksums, and stops at a false size. */
export class Zip {
  readonly #entries = new Map<string, Entry>();
  readonly #view: DataView;
  readonly #opened = new Set<string>();
  #unzippedBytes = 0;

  constructor(readonly bytes: Uint8Array) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let end = bytes.length - 22;
    while (this.#read(end, 4) !== 0x06054b50) if (--end < bytes.length - 22 - 0xffff) throw damaged();
    let at = this.#read(end + 16, 4);
    if (at === IN_ZIP64) at = this.#read(this.#read(end - 12, 8) + 48, 8);
    while (this.#read(at, 4) === 0x02014b50) at = this.#readEntry(at);
  }

  has(path: string): boolean {
    return this.#entries.has(path.toLowerCase());
  }

  /** Yields a file's bytes in pieces. Its checksum is checked after the last one. */
  *open(path: string): Generator<Uint8Array> {
    const name = path.toLowerCase();
    const entry = this.#entries.get(name);
    if (entry?.isEncrypted) throw refusal("The file has a password. Save a copy without one.");
    if (!entry || ![0, 8].includes(entry.method)) throw damaged();
    if (!this.#opened.has(name)) this.#unzippedBytes += entry.size;
    if (this.#unzippedBytes > TABLE_LIMITS.unzippedBytes) throw pastLimit("unzippedBytes");
    this.#opened.add(name);

    const start = entry.offset + 30 + this.#read(entry.offset + 26, 2) + this.#read(entry.offset + 28, 2);
    const packed = this.bytes.subarray(start, start + entry.packedSize);
    let [size, crc] = [0, -1];
    for (const piece of entry.method === 0 ? steps(packed) : inflate(packed)) {
      size += piece.length;
      if (size > entry.size) throw damaged();
      for (let at = 0; at < piece.length; at++) crc = CRC_TABLE[(crc ^ piece[at]) & 0xff] ^ (crc >>> 8);
      yield piece;
    }
    if (size !== entry.size || ~crc >>> 0 !== entry.crc) throw damaged();
  }

  /** Reads an entry of the central directory, and returns where the next one starts. */
  #readEntry(at: number): number {
    const extraStart = at + 46 + this.#read(at + 28, 2);
    const extraEnd = extraStart + this.#read(at + 30, 2);
    let extra = extraStart;
    while (extra < extraEnd && this.#read(extra, 2) !== 1) extra += 4 + this.#read(extra + 2, 2);
    let wide = extra - 4;
    const [size, packedSize, offset] = [24, 20, 42].map((field) => {
      const value = this.#read(at + field, 4);
      return value === IN_ZIP64 ? this.#read((wide += 8), 8) : value;
    });
    const path = new TextDecoder().decode(this.bytes.subarray(at + 46, extraStart));
    const name = path.replaceAll("\\", "/").toLowerCase();
    // With two files of one name, a spreadsheet may show one and this reader take the other.
    if (this.#entries.has(name)) throw damaged();
    const [flags, method, crc] = [this.#read(at + 8, 2), this.#read(at + 10, 2), this.#read(at + 16, 4)];
    this.#entries.set(name, { method, isEncrypted: (flags & 1) === 1, crc, packedSize, size, offset });
    return extraEnd + this.#read(at + 32, 2);
  }

  #read(at: number, length: 2 | 4 | 8): number {
    if (at < 0 || at + length > this.bytes.length) throw damaged();
    if (length === 8) return Number(this.#view.getBigUint64(at, true));
    return length === 4 ? this.#view.getUint32(at, true) : this.#view.getUint16(at, true);
  }
}

function* steps(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += STEP) yield bytes.subarray(at, at + STEP);
}

function* inflate(packed: Uint8Array): Generator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const inflater = new Inflate((piece) => pieces.push(piece));
  let idleBytes = 0;
  for (const step of steps(packed)) {
    try {
      inflater.push(step);
    } catch {
      throw damaged();
    }
    // fflate keeps and copies input that yields nothing, such as whatever follows the last block.
    idleBytes = pieces.some((piece) => piece.length > 0) ? 0 : idleBytes + STEP;
    if (idleBytes > 2 ** 18) throw damaged();
    yield* pieces.splice(0);
  }
}
