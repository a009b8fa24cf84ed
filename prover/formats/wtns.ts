/** Reads and writes circom's `.wtns`. A witness in memory is its values: 32 little-endian bytes per wire. */
import { allBelow, ELEMENT_BYTES, R, readElement } from "../bn254.ts";
import { ProverError } from "../errors.ts";
import { fieldHeader, readSections, writeSections, type Format } from "./sections.ts";

const WTNS: Format = {
  magic: "wtns",
  damaged: (problem) => new ProverError("INVALID_WITNESS", `The witness ${problem}.`),
};

const SECTION = { header: 1, values: 2 };

/** Returns a view of the values of a witness for a key with `wires` wires. */
export function readWitness(bytes: Uint8Array, wires: number): Uint8Array {
  const { open } = readSections(WTNS, bytes);
  const header = open(SECTION.header);
  if (!header.isField(R)) throw WTNS.damaged("is for a curve other than BN254");
  const count = header.uint32();
  if (count !== wires) throw WTNS.damaged(`has ${count} wires; the proving key expects ${wires}`);
  const values = open(SECTION.values).rest(wires * ELEMENT_BYTES);
  if (!allBelow(values, R)) throw WTNS.damaged("has a value outside the field");
  if (readElement(values) !== 1n) throw WTNS.damaged("does not start with the constant 1");
  return values;
}

export function writeWitness(values: Uint8Array): Uint8Array {
  return writeSections("wtns", 2, [
    [SECTION.header, fieldHeader(R, values.length / ELEMENT_BYTES)],
    [SECTION.values, values],
  ]);
}
