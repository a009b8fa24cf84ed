/** Reads circom's constraint system, and works out how much room each proof system needs for it. */
import type { ProofSystem } from "../../credentials-src/keys/index.ts";
import { readSections } from "../../prover/formats/sections.ts";
import { R1CS } from "./formats.ts";

export interface Term {
  /** Wire 0 is the constant 1. */
  wire: number;
  coefficient: bigint;
}

/** The sums A, B and C of the equation A · B = C. */
export type Constraint = [Term[], Term[], Term[]];

export interface R1cs {
  wires: number;
  publicSignals: number;
  constraintCount: number;
  constraints(): Generator<Constraint>;
}

export function readR1cs(content: Uint8Array): R1cs {
  const sections = readSections(R1CS, content);
  const header = sections.open(1);
  header.take(header.uint32());
  const wires = header.uint32();
  const publicSignals = header.uint32() + header.uint32();
  header.take(12);
  const constraintCount = header.uint32();

  function* constraints(): Generator<Constraint> {
    const body = sections.open(2);
    const readTerm = (): Term => ({ wire: body.uint32(), coefficient: body.element() });
    const readSum = (): Term[] => Array.from({ length: body.uint32() }, readTerm);
    for (let row = 0; row < constraintCount; row++) yield [readSum(), readSum(), readSum()];
  }
  return { wires, publicSignals, constraintCount, constraints };
}

/** The rows that snarkjs fills, before it rounds them up to a power of two. */
export function countRows(r1cs: R1cs, system: ProofSystem): number {
  if (system === "groth16") return r1cs.constraintCount + r1cs.publicSignals + 1;
  // A gate takes one product of three wires, or a sum of three. Each further term costs a gate of its own.
  const excess = (sum: Term[], room: number): number => Math.max(0, sum.filter(({ wire }) => wire > 0).length - room);
  let rows = r1cs.publicSignals + (system === "fflonk" ? 2 : 0);
  for (const [a, b, c] of r1cs.constraints()) {
    rows += 1 + (a.length === 0 || b.length === 0 ? excess(c, 3) : excess(a, 1) + excess(b, 1) + excess(c, 1));
  }
  return rows;
}

/** The least power of a powers-of-tau file that serves this circuit. */
export function requiredPower(r1cs: R1cs, system: ProofSystem): number {
  const power = Math.max(3, Math.ceil(Math.log2(countRows(r1cs, system))));
  // FFLONK commits to polynomials of degree 9n + 18, and a file of power p holds 2^(p + 1) - 1 powers.
  return system === "fflonk" ? power + 3 : power;
}
