/** Reads and writes circom's `.wtns`. A witness in memory is its values: 32 little-endian bytes per wire. */
import { allBelow, ELEMENT_BYTES, R, readElement, writeElement } from "../bn254.ts";
import { damaged, readSections } from "./sections.ts";

const SECTION = { header: 1, values: 2 };

/** Returns a view of the values of a witness for a key with `wires` wires. */
export function readWitness(bytes: Uint8Array, wires: number): Uint8Array {
  const open = readSections("wtns", bytes);
  const header = open(SECTION.header);
  if (!header.isField(R)) throw damaged("wtns", "is for a curve other than BN254");
  const count = header.uint32();
  if (count !== wires) throw damaged("wtns", `has ${count} wires; the proving key expects ${wires}`);
  const values = open(SECTION.values).rest(wires * ELEMENT_BYTES);
  if (!allBelow(values, R)) throw damaged("wtns", "has a value outside the field");
  if (readElement(values) !== 1n) throw damaged("wtns", "does not start with the constant 1");
  return values;
}

export function writeWitness(values: Uint8Array): Uint8Array {
  const beforeModulus = [2, 2, SECTION.header, 8 + ELEMENT_BYTES, 0, ELEMENT_BYTES];
  const afterModulus = [values.length / ELEMENT_BYTES, SECTION.values, values.length, 0];
  const bytes = new Uint8Array(76 + values.length);
  bytes.set(new TextEncoder().encode("wtns"));
  bytes.set(new Uint8Array(Uint32Array.from(beforeModulus).buffer), 4);
  writeElement(bytes, 28, R);
  bytes.set(new Uint8Array(Uint32Array.from(afterModulus).buffer), 60);
  bytes.set(values, 76);
  return bytes;
}
