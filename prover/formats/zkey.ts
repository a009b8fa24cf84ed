/** Reads snarkjs's `.zkey`. Points are affine, in Montgomery form over 2^256, and all zero at infinity. */
import { allBelow, ELEMENT_BYTES, Q, R } from "../bn254.ts";
import { ProverError } from "../errors.ts";
import { readSections, type Format } from "./sections.ts";

export const ZKEY: Format = {
  magic: "zkey",
  damaged: (problem) => new ProverError("INVALID_KEY", `The proving key ${problem}.`),
};

export const G1_BYTES = 2 * ELEMENT_BYTES;
export const G2_BYTES = 4 * ELEMENT_BYTES;
/** A matrix entry: 32-bit matrix (0 for A, 1 for B), row and wire, then the coefficient times 2^512. */
export const ENTRY_BYTES = 12 + ELEMENT_BYTES;

const SECTION = { protocol: 1, header: 2, publicBases: 3, entries: 4, a: 5, b1: 6, b2: 7, c: 8, h: 9 };
const PROTOCOLS = new Map<number, Protocol>([
  [1, "groth16"],
  [2, "plonk"],
  [10, "fflonk"],
]);

export type Protocol = "groth16" | "plonk" | "fflonk";

export interface KeyHeader {
  protocol: Protocol;
  /** The length of a witness. */
  wires: number;
}

/** A Groth16 key. Every array is a view of the file. */
export interface Groth16Key {
  wires: number;
  publicSignals: number;
  /** The size of the evaluation domain, a power of two. */
  rows: number;
  alpha1: Uint8Array;
  beta1: Uint8Array;
  beta2: Uint8Array;
  gamma2: Uint8Array;
  delta1: Uint8Array;
  delta2: Uint8Array;
  /** The verifier's bases: one for the constant wire and one per public signal. */
  publicBases: Uint8Array;
  entries: Uint8Array;
  /** `a`, `b1` and `b2` have a base per wire, `c` per private wire and `h` per row. */
  a: Uint8Array;
  b1: Uint8Array;
  b2: Uint8Array;
  c: Uint8Array;
  h: Uint8Array;
}

/** Reads what the keys of all three protocols have in common. */
export function readKeyHeader(bytes: Uint8Array): KeyHeader {
  const { open } = readSections(ZKEY, bytes);
  const id = open(SECTION.protocol).uint32();
  const protocol = PROTOCOLS.get(id);
  if (!protocol) throw new ProverError("UNSUPPORTED_KEY", `The proving key is for the unknown protocol ${id}.`);
  const header = open(SECTION.header);
  if (!header.isField(Q) || !header.isField(R)) {
    throw new ProverError("UNSUPPORTED_KEY", "The proving key is for a curve other than BN254.");
  }
  const variables = header.uint32();
  if (protocol === "groth16") return { protocol, wires: variables };
  // PLONK and FFLONK count variables of their own, whose number follows those of the public signals and the rows.
  header.take(8);
  return { protocol, wires: variables - header.uint32() };
}

/** Checks every length, index and range in a Groth16 key. Whether its points are right shows in the first proof. */
export function readGroth16Key(bytes: Uint8Array): Groth16Key {
  const { protocol, wires } = readKeyHeader(bytes);
  if (protocol !== "groth16") {
    throw new ProverError("UNSUPPORTED_KEY", `The proving key is for ${protocol}; expected groth16.`);
  }
  const { open } = readSections(ZKEY, bytes);
  const header = open(SECTION.header);
  header.take(2 * (4 + ELEMENT_BYTES) + 4);
  const publicSignals = header.uint32();
  const rows = header.uint32();
  if (publicSignals >= wires) throw ZKEY.damaged(`has ${publicSignals} public signals among ${wires} wires`);
  if (!Number.isInteger(Math.log2(rows))) throw ZKEY.damaged(`has ${rows} rows, which is not a power of two`);

  const matrices = open(SECTION.entries);
  const entries = matrices.rest(matrices.uint32() * ENTRY_BYTES);
  const points = {
    alpha1: header.take(G1_BYTES),
    beta1: header.take(G1_BYTES),
    beta2: header.take(G2_BYTES),
    gamma2: header.take(G2_BYTES),
    delta1: header.take(G1_BYTES),
    delta2: header.rest(G2_BYTES),
    publicBases: open(SECTION.publicBases).rest((publicSignals + 1) * G1_BYTES),
    a: open(SECTION.a).rest(wires * G1_BYTES),
    b1: open(SECTION.b1).rest(wires * G1_BYTES),
    b2: open(SECTION.b2).rest(wires * G2_BYTES),
    c: open(SECTION.c).rest((wires - publicSignals - 1) * G1_BYTES),
    h: open(SECTION.h).rest(rows * G1_BYTES),
  };
  if (!Object.values(points).every((coordinates) => allBelow(coordinates, Q))) {
    throw ZKEY.damaged("has a coordinate outside the field");
  }
  // Multiples of delta are all that hides the witness in a proof.
  if ([points.delta1, points.delta2].some((delta) => delta.every((byte) => byte === 0))) {
    throw ZKEY.damaged("has its delta at infinity");
  }
  checkEntries(entries, rows, wires);
  return { wires, publicSignals, rows, entries, ...points };
}

function checkEntries(entries: Uint8Array, rows: number, wires: number): void {
  const view = new DataView(entries.buffer, entries.byteOffset, entries.length);
  for (let at = 0; at < entries.length; at += ENTRY_BYTES) {
    if (view.getUint32(at, true) > 1 || view.getUint32(at + 4, true) >= rows || view.getUint32(at + 8, true) >= wires) {
      throw ZKEY.damaged("has a coefficient outside its matrices");
    }
  }
  if (!allBelow(entries, R, 12, ENTRY_BYTES)) throw ZKEY.damaged("has a coefficient outside the field");
}
